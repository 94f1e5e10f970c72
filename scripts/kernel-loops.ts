// Turns the loops of the kernels' functions so that they test at their end.
//
// V8 lifts work out of a loop only if every way out of the loop passes that work. So in a loop that
// tests first, it builds each constant vector anew at every turn, and even moves a division in.
import * as as from 'assemblyscript';

type Loop = as.ForStatement | as.WhileStatement;

const blockOf = as.Node.createBlockStatement;

/** `for (start; test; step) body` becomes `start; if (test) do body while (step, test)`. */
function turned(loop: Loop): as.Statement {
  const { condition, range } = loop;
  const body = withLoopsTurned(loop.body);
  if (!condition) return Object.assign(loop, { body });
  const { initializer, incrementor } = loop as Partial<as.ForStatement>;
  const goesOn = incrementor
    ? as.Node.createCommaExpression([incrementor, condition], range)
    : condition;
  // In a block of its own, the body's names cannot hide those of the test.
  const repeated = as.Node.createDoStatement(blockOf([body], range), goesOn, range);
  const guarded = as.Node.createIfStatement(condition, repeated, null, range);
  return blockOf(initializer ? [initializer, guarded] : [guarded], range);
}

function withLoopsTurned(node: as.Statement): as.Statement {
  if (node instanceof as.ForStatement || node instanceof as.WhileStatement) return turned(node);
  if (node instanceof as.BlockStatement) {
    node.statements = node.statements.map(withLoopsTurned);
  } else if (node instanceof as.IfStatement) {
    node.ifTrue = withLoopsTurned(node.ifTrue);
    node.ifFalse &&= withLoopsTurned(node.ifFalse);
  } else if (node instanceof as.DoStatement || node instanceof as.FunctionDeclaration) {
    node.body &&= withLoopsTurned(node.body);
  }
  return node;
}

/** A transform for the AssemblyScript compiler. */
export class LoopTurner {
  afterParse({ sources }: as.Parser): void {
    for (const source of sources) {
      if (!source.isLibrary) source.statements.forEach(withLoopsTurned);
    }
  }
}
