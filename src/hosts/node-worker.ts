// The thread that generates modules for Node's hooks, which wait for each reply.
import { type MessagePort, workerData } from 'node:worker_threads';
import { MoveError } from '../model/error.ts';
import type { Target } from '../model/target.ts';
import { Project } from '../project/project.ts';
import { inputsOf } from './build.ts';
import { type ModuleReply, standardErrorLog, textOfError } from './module-reply.ts';
import { type AppSettings, readAppSettings } from './read-config.ts';
import { VirtualModules } from './virtual-modules.ts';

export interface NodeWorkerData {
  /** Without `settings`, they are read from the host's config in `directory`. */
  app: { directory: string; settings?: AppSettings };
  port: MessagePort;
  /** Counts the replies, for the other thread to wait on. */
  replies: Int32Array;
}

export type NodeReply = ModuleReply & {
  /** The files and folders that were read, and that no earlier reply named. */
  newInputs: string[];
};

const { app, port, replies } = workerData as NodeWorkerData;
const log = standardErrorLog();
const ids = new VirtualModules(app.directory);
const checked = new Set<string>();
const reported = new Set<string>();
let project: Project | undefined;

async function load(target: Target): Promise<ModuleReply> {
  if (!project) {
    const { root, options } = app.settings ?? (await readAppSettings(app.directory, log));
    // A script gets the ids of a build. Given settings are a publish's, whose ids are in a Pub file.
    project = new Project(options, { root, log, production: !app.settings });
  }
  const generated = await project.script(target);
  // A script starts often, and should not wait for the compiler unless it is asked to.
  if (project.config.compile === true && !checked.has(target.package)) {
    const [error] = await project.compileErrors([target.package]);
    if (error) throw error;
    checked.add(target.package);
  }
  return ids.loaded(target, generated);
}

function reply(message: ModuleReply, inputs: string[] = []): void {
  const newInputs = inputs.filter((path) => !reported.has(path));
  for (const path of newInputs) reported.add(path);
  port.postMessage({ ...message, newInputs } satisfies NodeReply);
  Atomics.add(replies, 0, 1);
  Atomics.notify(replies, 0);
}

port.on('message', async (target: Target) => {
  try {
    reply(await load(target), project && inputsOf(project));
  } catch (error) {
    const file = error instanceof MoveError ? error.position?.file : undefined;
    reply({ error: textOfError(error) }, [...(project ? inputsOf(project) : []), ...(file ? [file] : [])]);
  }
});

// The app's config runs in this thread, and may end it. Nobody must wait for ever then.
process.on('exit', () =>
  reply({ error: "The thread that reads Move packages ended early. Does the app's config exit?" }),
);
