import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { MoveError } from '../model/error.ts';
import { isSystemError } from '../support/files.ts';
import { didYouMean } from '../support/suggest.ts';
import { add } from './add.ts';
import { type Command, type Flag, type Invocation, UsageError } from './command.ts';
import { check, test } from './compile.ts';
import { generate } from './generate.ts';
import { init } from './init.ts';
import { publish } from './publish.ts';
import { remove } from './remove.ts';
import { Setup } from './setup.ts';
import { status } from './status.ts';
import { sync } from './sync.ts';
import { columns, print, printError } from './terminal.ts';
import { update } from './update.ts';
import { verify } from './verify.ts';

const COMMANDS = new Map<string, Command>(
  Object.entries({ init, add, remove, update, status, sync, generate, check, test, publish, verify }),
);

const COMMON_FLAGS: Record<string, Flag> = {
  config: {
    value: 'FILE',
    help: "The host's config to take the plugin's options from. The default is the one in this folder",
  },
  help: { help: 'Show this help' },
};

/** Runs a command line. The exit code is 0 for success, 1 for failure and 2 for wrong usage. */
export async function main([name = '--help', ...rest]: string[]): Promise<number> {
  try {
    if (name === '--version')
      print(JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version);
    else if (['--help', '-h', 'help'].includes(name)) print(overview());
    else {
      const command = COMMANDS.get(name);
      if (!command)
        throw new UsageError(
          `There is no command "${name}".${didYouMean(name, COMMANDS.keys())} See move-bindings --help.`,
        );
      if (rest.includes('--help') || rest.includes('-h')) print(helpOf(name, command));
      else if (!(await command.run(parse(name, command, rest)))) return 1;
    }
    return 0;
  } catch (error) {
    if (!(error instanceof MoveError) && !isSystemError(error)) throw error;
    printError(error);
    return error instanceof UsageError ? 2 : 1;
  }
}

function parse(name: string, command: Command, args: string[]): Invocation {
  const known = { ...command.flags, ...COMMON_FLAGS };
  const usage = (problem: string): UsageError => new UsageError(`${problem} See move-bindings ${name} --help.`);
  const options = Object.fromEntries(
    Object.entries(known).map(([flag, { value }]) => [flag, { type: value ? 'string' : 'boolean' } as const]),
  );
  const { values: flags, positionals: operands } = parseArgs({ args, options, allowPositionals: true, strict: false });
  for (const [flag, value] of Object.entries(flags)) {
    if (!Object.hasOwn(known, flag))
      throw usage(`There is no option --${flag}.${didYouMean(flag, Object.keys(known))}`);
    const wantsValue = known[flag]?.value !== undefined;
    if (wantsValue ? typeof value !== 'string' || /^(?:--|$)/.test(value) : value !== true) {
      throw usage(`--${flag} ${wantsValue ? 'needs a' : 'takes no'} value.`);
    }
  }
  const most = command.operands.includes('...') ? Number.POSITIVE_INFINITY : command.operands ? 1 : 0;
  if (operands.length > most) throw usage(`"${operands[most]}" is one argument too many.`);
  if (operands.length === 0 && command.operands.startsWith('<')) throw usage(`${command.operands} is missing.`);
  return { operands, flags, setup: () => Setup.read(flags.config as string | undefined) };
}

function overview(): string {
  const commands = columns([...COMMANDS].map(([name, { summary }]) => [name, summary]));
  return `Usage: move-bindings <command> [options]\n\n${commands}\n\nEach command has --help.`;
}

function helpOf(name: string, { operands, summary, flags }: Command): string {
  const rows = Object.entries({ ...flags, ...COMMON_FLAGS }).map(([flag, { value, help }]): [string, string] => [
    `--${flag}${value ? ` ${value}` : ''}`,
    help,
  ]);
  return `Usage: move-bindings ${[name, operands].join(' ').trim()} [options]\n\n${summary}.\n\n${columns(rows)}`;
}
