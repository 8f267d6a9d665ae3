// A lint rule. Calling a generator does nothing by itself, so a forgotten `yield*` would drop a write without a word.

/** The nearest node around `node` that does more than choose it. */
function userOf(node) {
  return node.parent.type === 'ConditionalExpression' && node.parent.test !== node ? userOf(node.parent) : node.parent;
}

function isInGenerator(node) {
  return node.type.includes('Function') ? node.generator : isInGenerator(node.parent);
}

export const carriedOut = {
  meta: { messages: { dropped: 'These steps are never carried out. Use `yield*`, or hand them to a store.' } },
  create(context) {
    const services = context.sourceCode.parserServices;
    const checker = services.program?.getTypeChecker();
    if (!checker) return {};
    const isSteps = (node) => services.getTypeAtLocation(node).aliasSymbol?.name === 'Steps';
    // An arrow function for `forEach`, or for a callback that gives nothing, drops what it returns.
    const isDiscarded = (arrow) => {
      const wanted = checker.getContextualType(services.esTreeNodeToTSNodeMap.get(arrow))?.getCallSignatures()[0];
      return wanted !== undefined && checker.typeToString(wanted.getReturnType()) === 'void';
    };
    const isUsed = (user) => {
      if (user.type === 'YieldExpression') return user.delegate;
      if (user.type === 'ReturnStatement') return !isInGenerator(user);
      if (user.type === 'ArrowFunctionExpression') return !isDiscarded(user);
      return user.type === 'VariableDeclarator' && user.id.name === 'steps';
    };
    return {
      CallExpression(node) {
        if (!isUsed(userOf(node)) && isSteps(node)) context.report({ node, messageId: 'dropped' });
      },
    };
  },
};
