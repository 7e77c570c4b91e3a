import { posix } from 'node:path';
import { oneLine } from '../documents/safe-text.ts';
import { removeTodoBullet } from '../documents/state-todos.ts';
import { completeTodo, readTodo, type Todo } from '../documents/todo.ts';
import { GsdError, inFile } from '../errors.ts';
import { today } from '../project/host.ts';
import { loadState } from '../project/planning-files.ts';
import type { Project } from '../project/project.ts';
import { markdownIn, Scan, sharedAndScoped } from '../project/scan.ts';
import type { Transaction } from '../project/transaction.ts';
import { listed } from './listing.ts';
import { didYouMean } from './nearest.ts';

export interface StoredTodo extends Todo {
  file: string;
  path: string;
  title: string;
  created: string;
  area: string;
}

const pathsIn = (project: Project, ...folders: string[]): string[] =>
  folders
    .flatMap((name) => sharedAndScoped(project, `todos/${name}`))
    .flatMap((folder) => markdownIn(project, folder).map((file) => `${folder}/${file}`));

export function scanTodos(scan: Scan): StoredTodo[] {
  return pathsIn(scan.project, 'pending').flatMap((path) =>
    scan.read(path, (text) => {
      const todo = readTodo(text);
      const file = posix.basename(path);
      const [, date, name = file] = /^(?:(\d{4}-\d\d-\d\d)-)?(.*)\.md$/i.exec(file) ?? [];
      return [
        {
          ...todo,
          file,
          path,
          title: listed(todo.title ?? name),
          created: listed(todo.created ?? date ?? 'unknown'),
          area: listed(todo.area ?? 'general'),
        },
      ];
    }),
  );
}

/** The areas that a todo is in: `frontend / auth` is in that one, and in each of the two. */
export const areasOf = ({ area }: StoredTodo): string[] => [
  area.toLowerCase(),
  ...area.toLowerCase().split(/(?:(?<!\s)\s+)?[/,;+]\s*/),
];

/** The pending todos, by file name. One that cannot be read is named in a warning. */
export function pendingTodos(project: Project, area?: string): StoredTodo[] {
  const scan = new Scan(project);
  const todos = scanTodos(scan);
  for (const error of scan.errors) project.host.warn(`Left out of the list: ${error}`);
  const wanted = area?.trim().toLowerCase();
  return wanted ? todos.filter((todo) => areasOf(todo).includes(wanted)) : todos;
}

/** The path that a name means, in any letter case and with or without `.md`. An exact path or name wins. */
function pick(paths: readonly string[], name: string): string | undefined {
  const loose = (file: string): string => file.toLowerCase().replace(/\.md$/, '');
  return (
    paths.find((path) => path === name || posix.basename(path) === name) ??
    paths.find((path) => loose(posix.basename(path)) === loose(name))
  );
}

export interface CompletedTodo {
  file: string;
  path: string;
  date: string;
  already_complete: boolean;
}

/** Dates a pending todo and moves it to `completed/`, beside any earlier one of the same name. STATE.md stops listing it. */
export function finishTodo(tx: Transaction, typed: string): CompletedTodo {
  const name = /[\\/]/.test(typed) ? tx.argument(typed) : typed.trim();
  const pending = pathsIn(tx, 'pending');
  const from = pick(pending, name);
  if (!from) {
    const finished = pathsIn(tx, 'completed', 'done');
    const path = pick(finished, name.replace(/^.*\/todos\/pending\//, ''));
    if (!path) {
      const hint = didYouMean(
        posix.basename(name),
        pending.map((other) => oneLine(posix.basename(other))),
      );
      const folder = tx.shared('todos/pending');
      throw new GsdError(
        'file_not_found',
        `There is no todo "${typed}" in ${folder}.${hint} list-todos shows them all.`,
      );
    }
    const text = tx.mustRead(path);
    const date = inFile(path, () => readTodo(text).completed);
    return { file: posix.basename(path), path, date: listed(date ?? 'unknown'), already_complete: true };
  }
  const date = today(tx.host);
  const file = posix.basename(from);
  const folder = posix.join(from, '../../completed');
  const taken = new Set(tx.list(folder).map((entry) => entry.name.toLowerCase()));
  let free = file;
  for (let n = 2; taken.has(free.toLowerCase()); n++) free = file.replace(/(?=\.md$)/i, `-${n}`);
  tx.edit(from, (text) => completeTodo(text, date));
  if (loadState(tx)) tx.edit(tx.scoped('STATE.md'), (text) => removeTodoBullet(text, file));
  tx.makeFolder(folder);
  tx.move(from, `${folder}/${free}`);
  return { file, path: `${folder}/${free}`, date, already_complete: false };
}
