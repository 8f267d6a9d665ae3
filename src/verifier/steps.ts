// WebCrypto answers later and the portable entry at once. So that both run the very same code, a function that
// asks for cryptography is a generator: read `yield*` as `await`.

export type Steps<Result> = Generator<unknown, Result, unknown>;

export function* answerOf<Answer>(answer: Answer | Promise<Answer>): Steps<Answer> {
  // What is no object is no promise, and needs no turn of the event loop.
  return (typeof answer === 'object' ? yield answer : answer) as Answer;
}

export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (answer) => steps.next(answer),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}

/** Only for a `#crypto` that gives no promises. */
export function runSync<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}
