// Completion scripts. They hold every name, so pressing Tab starts no process.
import { flagName, flagsOf, groupsOf } from './command.js';
import type { NamedCommand } from './command.js';

/** A `case` that both shells read. It takes `task`, `previous` and `current`, and sets `offers`; none means files. */
function choosing(commands: NamedCommand[]): string {
  const rule = (pattern: string, offers: string[]): string => `    ${pattern}) offers='${offers.join(' ')}' ;;`;
  const names = commands.map(({ name }) => name.split(' '));
  const rules = [
    rule("'|'*", [...new Set(names.map(([first = '']) => first)), '--help', '--version']),
    ...[...groupsOf(commands)].map(([first, seconds]) => rule(`'${first}|'*`, seconds)),
    rule("'completion|completion|'*", ['bash', 'zsh']),
    ...commands.flatMap((command) => [
      ...flagsOf(command).flatMap(([key, { choices }]) =>
        choices ? rule(`'${command.name}|--${flagName(key)}|'*`, [...choices]) : [],
      ),
      rule(`'${command.name}|'*'|-'*`, [...flagsOf(command).map(([key]) => `--${flagName(key)}`), '--help']),
    ]),
  ];
  return `  case "$task|$previous|$current" in\n${rules.join('\n')}\n  esac`;
}

/** The test, in both shells, of whether `task` needs a second word. */
function isGroup(commands: NamedCommand[]): string {
  return `[[ ${[...groupsOf(commands).keys()].map((first) => `$task == ${first}`).join(' || ')} ]]`;
}

export function bashScript(commands: NamedCommand[]): string {
  return `# Completes licsign in bash. Load it with: eval "$(licsign completion bash)"
_licsign() {
  local current="\${COMP_WORDS[COMP_CWORD]}" previous="\${COMP_WORDS[COMP_CWORD - 1]}" task='' offers=''
  if ((COMP_CWORD > 1)); then task="\${COMP_WORDS[1]}"; fi
  if ((COMP_CWORD > 2)) && ${isGroup(commands)}; then task="$task \${COMP_WORDS[2]}"; fi
${choosing(commands)}
  COMPREPLY=($(compgen -W "$offers" -- "$current"))
}
complete -o default -F _licsign licsign
`;
}

export function zshScript(commands: NamedCommand[]): string {
  return `#compdef licsign
# Completes licsign in zsh. After compinit, load it with: eval "$(licsign completion zsh)"
_licsign() {
  local current="\${words[CURRENT]}" previous="\${words[CURRENT - 1]}" task='' offers=''
  if ((CURRENT > 2)); then task="\${words[2]}"; fi
  if ((CURRENT > 3)) && ${isGroup(commands)}; then task="$task \${words[3]}"; fi
${choosing(commands)}
  if [[ -n $offers ]]; then compadd -- \${=offers}; else _files; fi
}
# As a file in $fpath, this script is itself the function's first call.
if [[ \${funcstack[1]} == _licsign ]]; then _licsign "$@"; else compdef _licsign licsign; fi
`;
}
