import type { ReactNode } from 'react';
import { useQuery } from '../client/index.ts';
import { Checkbox, PathField, Select } from '../ui/index.ts';

export interface RecordingChoices {
  /** The input that they were made for. */
  readonly input?: string;
  readonly app?: string;
  readonly signIn?: boolean;
  readonly storageState?: string;
}

interface FieldsProps {
  readonly input: string;
  readonly choices: RecordingChoices;
  onChange(choices: RecordingChoices): void;
}

const isUrl = (input: string): boolean => /^https?:\/\//i.test(input);

/** Those of `choices` that hold for `input`, which may have been changed since. */
export function choicesFor(input = '', choices: RecordingChoices): Omit<RecordingChoices, 'input'> {
  if (!isUrl(input)) return { app: choices.input === input ? choices.app : undefined };
  return {
    signIn: choices.signIn || undefined,
    storageState: choices.storageState?.trim() || undefined,
  };
}

function SignInFields({ choices, onChange }: FieldsProps): ReactNode {
  return (
    <>
      <Checkbox
        label="Open a window first, to sign in and click around in"
        checked={choices.signIn ?? false}
        onChange={(signIn) => onChange({ ...choices, signIn })}
      />
      <PathField
        kind="file"
        label="Saved sign-in"
        hint="Optional. A storage state that Playwright saved."
        value={choices.storageState ?? ''}
        onChange={(storageState) => onChange({ ...choices, storageState })}
      />
    </>
  );
}

function PageField({ input, choices, onChange }: FieldsProps): ReactNode {
  const pages = useQuery('recording.pages', { file: input }).data ?? [];
  const [likeliest, other] = pages;
  if (!likeliest || !other) return null;
  return (
    <Select
      label="The app's page"
      hint="The recording holds several. The likeliest is first."
      options={pages.map((page) => ({ value: page, label: page }))}
      value={choicesFor(input, choices).app ?? likeliest}
      onChange={(app) => onChange({ ...choices, input, app })}
    />
  );
}

/** What only a URL or a HAR file needs. */
export function RecordingFields(props: FieldsProps): ReactNode {
  if (isUrl(props.input)) return <SignInFields {...props} />;
  return /\.har$/i.test(props.input) ? <PageField {...props} /> : null;
}
