// Staff at the dashboard and the admin API, without a browser.

export const bearing = (token) => ({ authorization: `Bearer ${token}` });

/** Sends a form if there is one, and follows no redirect. */
export async function visit(app, url, { cookie, form, headers, method = form ? 'POST' : 'GET' } = {}) {
  const reply = await app.inject({
    method,
    url,
    headers: {
      ...(cookie && { cookie }),
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
      ...headers,
    },
    payload: form && String(new URLSearchParams(form)),
  });
  const hidden = (name) => new RegExp(`name="${name}" value="([^"]*)`).exec(reply.body)?.[1];
  return {
    status: reply.statusCode,
    text: reply.body,
    location: reply.headers.location,
    cookie: reply.headers['set-cookie']?.split(';')[0],
    csrf: hidden('csrf'),
    next: hidden('next')?.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  };
}

/** Gives the session's cookie and form token, or undefined if the token is refused. */
export async function signIn(app, token) {
  const { cookie } = await visit(app, '/admin/sign-in', { form: { token } });
  return cookie && { cookie, csrf: (await visit(app, '/admin/licenses', { cookie })).csrf };
}

/** As "PATH METHOD". Fastify prints a tree, in which a line holds only the part of its path below its parent. */
export function routesOf(app) {
  const parts = [];
  const lines = app.printRoutes({ commonPrefix: false }).matchAll(/^(.*)── (\S+)(?: \((.*)\))?$/gm);
  return [...lines].flatMap(([, indent, part, methods]) => {
    parts.splice((indent.length - 1) / 4, Infinity, part);
    return (methods?.split(', ') ?? [])
      .filter((method) => method !== 'HEAD')
      .map((method) => `${parts.join('')} ${method}`);
  });
}
