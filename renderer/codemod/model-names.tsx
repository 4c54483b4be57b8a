import { Sparkles } from 'lucide-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import type { Disclosure, ModelNamingResult } from '../../engine/protocol/operations/agents.ts';
import { navigate, useJob, useWorkspace } from '../client/index.ts';
import {
  Button,
  CommandButton,
  Dialog,
  EmptyState,
  Facts,
  JobStatus,
  Notice,
  TextField,
  formatBytes,
  formatCount,
} from '../ui/index.ts';
import { useForm } from './store.ts';

export function ModelNamesPanel(): ReactNode {
  const workspace = useWorkspace();
  const { model, baseUrl, budget } = useForm();
  const job = useJob('name', 'Names from a model');
  const [consent, setConsent] = useState<{ disclosure: Disclosure; send(): void }>();
  const input = {
    workspace,
    model: model.trim(),
    baseUrl: baseUrl.trim() || undefined,
    budget: Number(budget) || undefined,
  };
  const preview = async (event: FormEvent): Promise<void> => {
    event.preventDefault();
    const planned = await job.run(input, { title: 'Measure what would be sent' });
    // Consent is to this input, whatever the form holds by then.
    const send = (): void => void job.run({ ...input, yes: true });
    if (planned) setConsent({ disclosure: planned.disclosure, send });
  };
  return (
    <>
      <form className="stack" onSubmit={(event) => void preview(event)}>
        <div className="columns">
          <TextField
            label="Model"
            hint="Starts with anthropic/, openai/, ollama/ or compatible/"
            value={model}
            onChange={(value) => useForm.setState({ model: value })}
          />
          <TextField
            label="Endpoint"
            hint="Leave it empty for the provider’s usual one"
            value={baseUrl}
            onChange={(value) => useForm.setState({ baseUrl: value })}
          />
          <TextField
            label="Token budget"
            hint="The run stops before it would use more"
            type="number"
            min={1}
            value={budget}
            onChange={(value) => useForm.setState({ budget: value })}
          />
        </div>
        <div className="row">
          <Button variant="primary" type="submit" disabled={job.running || input.model === ''}>
            See what would be sent
          </Button>
          {input.model !== '' && <CommandButton name="name" input={input} />}
        </div>
      </form>
      <JobStatus job={job} />
      {!job.record && (
        <EmptyState icon={Sparkles} title="Let a model propose names">
          Only names that match the donor are kept. No code is sent until you agree.
        </EmptyState>
      )}
      {job.result && <NamingOutcome result={job.result} />}
      {consent && <ConsentDialog {...consent} onClose={() => setConsent(undefined)} />}
    </>
  );
}

function ConsentDialog(props: {
  readonly disclosure: Disclosure;
  send(): void;
  onClose(): void;
}): ReactNode {
  const { disclosure, send, onClose } = props;
  const { model, endpoint, isLoopback, missingKey, files, filesToName, bytesPerFile } = disclosure;
  const { bytes, bindings, requests, savedAnswers, estimatedTokens, budget } = disclosure;
  const hasWork = requests + savedAnswers + filesToName.length > 0;
  return (
    <Dialog
      title={isLoopback ? 'Send code to a model on this machine?' : 'Send code off this machine?'}
      onClose={onClose}
      onSubmit={() => {
        onClose();
        send();
      }}
      actions={
        <>
          {/* A second Enter must not send the code. */}
          <Button data-takes-focus onClick={onClose}>
            Cancel
          </Button>
          <Button variant="primary" type="submit" disabled={!hasWork || missingKey !== undefined}>
            Send and name
          </Button>
        </>
      }
    >
      <Facts
        facts={{
          To: <code>{endpoint}</code>,
          Model: model,
          Code: `${formatBytes(bytes)} from ${formatCount(files.length, 'file')}, in ${formatCount(requests, 'request')}`,
          'To name': formatCount(bindings, 'binding'),
          'For file names':
            filesToName.length > 0
              ? `The first ${formatBytes(bytesPerFile)} of ${formatCount(filesToName.length, 'file')}`
              : undefined,
          'Saved answers': savedAnswers || undefined,
          Cost: `About ${formatCount(estimatedTokens, 'token')}; the budget is ${formatCount(budget, 'token')}`,
        }}
      />
      <p className="muted">
        The code goes as it is, with its strings. Libraries under src/vendor/ stay here.
      </p>
      {!hasWork && <Notice title="Nothing wants a name." />}
      {missingKey && (
        <Notice title="This model needs a key.">Start Drydock with {missingKey} set.</Notice>
      )}
    </Dialog>
  );
}

function NamingOutcome({ result }: { readonly result: ModelNamingResult }): ReactNode {
  const { usage, changes, leftOut, gate } = result;
  if (!usage) return null;
  const { tokens, malformed, overBudget } = usage;
  const remarks = [
    `${formatCount(tokens, 'token')} used.`,
    malformed > 0 && `Skipped ${formatCount(malformed, 'malformed answer')}.`,
    overBudget > 0 && `The budget had no room for ${formatCount(overBudget, 'request')}.`,
    ...leftOut.map(({ name, reason }) => `Left out ${name}: ${reason}`),
    gate?.reason,
  ];
  return (
    <Notice
      tone={gate?.verdict}
      title={gate ? `${changes.join('. ')}: the gate is ${gate.verdict}.` : 'Nothing was changed.'}
      action={
        <Button size="small" onClick={() => navigate('ledger')}>
          Open the ledger
        </Button>
      }
    >
      {remarks.filter(Boolean).join(' ')}
    </Notice>
  );
}
