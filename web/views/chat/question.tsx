import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { Asked } from '../../../sdk/src/engine/ledger/entry.ts';
import { answerQuestion } from '../../api/chat.ts';
import { Document } from '../../markdown/document.tsx';
import { useAction } from '../../ui/action.ts';
import { Badge } from '../../ui/parts.tsx';
import { Notice } from '../../ui/states.tsx';

/** It never takes the focus, so that a key meant for something else cannot approve a step. */
export function Question({ asked, onAnswered }: { asked: Asked; onAnswered(): void }): ComponentChildren {
  const [text, setText] = useState('');
  const { attempt, problem } = useAction();
  const title = useId();
  const answer = (reply: string): void => attempt(() => answerQuestion({ id: asked.id, text: reply }).then(onAnswered));
  const isApproval = asked.wants === 'approval';
  return (
    <form
      class="question"
      aria-labelledby={title}
      onSubmit={(event) => {
        event.preventDefault();
        answer(isApproval ? 'yes' : text.trim());
      }}
    >
      <header id={title}>
        <Badge tone="waiting" label={isApproval ? 'Approval' : 'Checkpoint'} /> <span class="id">{asked.task}</span>
      </header>
      <Document path=".planning/" text={asked.text} />
      {problem && <Notice tone="bad">{problem}</Notice>}
      <div class="controls">
        {!isApproval && (
          <input
            aria-label="Your answer"
            placeholder="Your answer"
            required
            pattern=".*\S.*"
            value={text}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
          />
        )}
        <button type="submit" class="primary">
          {isApproval ? 'Approve' : 'Answer'}
        </button>
        {isApproval && (
          <button type="button" onClick={() => answer('no')}>
            Decline
          </button>
        )}
      </div>
    </form>
  );
}
