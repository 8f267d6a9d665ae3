import { basename } from 'node:path';
import { quote } from '../../format/errors.js';
import { command } from '../command.js';
import { bashScript, zshScript } from '../shell-scripts.js';
import { printProduct } from '../terminal.js';
import { misuse } from '../usage.js';

export default command({
  operands: '[SHELL]',
  summary: 'Print a completion script for bash or zsh',
  example: 'bash > ~/.local/share/bash-completion/completions/licsign',
  flags: {},
  async run({ operand }, loadAll) {
    const shell = operand || basename(process.env.SHELL ?? '');
    if (shell !== 'bash' && shell !== 'zsh') {
      misuse(
        `There is no script for the shell ${quote(shell)}. Run \`licsign completion bash\` or \`licsign completion zsh\`.`,
      );
    }
    const commands = await loadAll();
    printProduct(shell === 'bash' ? bashScript(commands) : zshScript(commands));
  },
});
