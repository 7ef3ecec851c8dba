import type { JSX } from 'react';

const GROUPS = ['Functions', 'Types', 'Constants'] as const;

export function Bindings({ module }: { module: object }): JSX.Element {
  // Names that begin with `$` are for other generated modules.
  const members = Object.entries(module).filter(([name]) => !name.startsWith('$'));
  return (
    <dl className="bindings">
      {GROUPS.map((group) => [
        <dt key={group}>{group}</dt>,
        <dd key={`${group} members`}>
          {members.flatMap(([name, value]) => (groupOf(name, value) === group ? [<code key={name}>{name}</code>] : []))}
        </dd>,
      ])}
    </dl>
  );
}

function groupOf(name: string, value: unknown): (typeof GROUPS)[number] {
  if (typeof value === 'function') return /^[A-Z]/.test(name) ? 'Types' : 'Functions';
  return 'typeTag' in Object(value) ? 'Types' : 'Constants';
}
