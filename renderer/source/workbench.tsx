import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import type { SourceFunction, SourceText } from '../../engine/protocol/source.ts';
import { type Query, useQuery, useWorkspace } from '../client/index.ts';
import { EvidenceBadge } from '../match/unit-detail.tsx';
import { Badge, Loaded, Spinner, SplitPane, Toolbar, useSize } from '../ui/index.ts';
import { Actions, type Prompt } from './actions.tsx';
import { Conflict } from './conflict.tsx';
import { Differences } from './differences.tsx';
import type { SourceDocument } from './document.ts';
import { DonorSide } from './donor-side.tsx';
import { useDraftBase } from './drafts.ts';
import { Editor } from './editor.tsx';
import { describeRun, functionAround, markChosen, markEvidence } from './marks.ts';
import { FallbackNotice, OriginBadge, useOrigins } from './origin.tsx';
import type { Project } from './project.ts';
import { Prompted } from './prompts.tsx';
import { useSource, useSourcePreferences } from './store.ts';
import { Verdict } from './verdict.tsx';

interface WorkbenchProps {
  readonly file: string;
  readonly project: Project;
  onUndo(): void;
}

const NARROWEST_SIDE_BY_SIDE = 760;

/** In words, what the gutter says of the function at the cursor. */
function Standing(props: { chosen: SourceFunction | undefined; isDirty: boolean }): ReactNode {
  const isLooking = useSource(({ lookUps }) => lookUps > 0);
  if (isLooking) {
    return (
      <>
        <Spinner /> <span className="muted">Reading the project…</span>
      </>
    );
  }
  if (props.isDirty) return <span className="muted">Unsaved. Saving runs the gate.</span>;
  if (!props.chosen) return <span className="muted">The cursor is in no function.</span>;
  const { name, evidence, ran } = props.chosen;
  return (
    <>
      <span className="mono truncate">{name}</span>
      {evidence ? <EvidenceBadge unit={{ evidence }} /> : <Badge>No evidence</Badge>}
      <span className="muted truncate">{describeRun(ran)}</span>
    </>
  );
}

/** A file that was removed under a draft counts as empty, so that the draft stays within reach. */
function useDisk(workspace: string, file: string, isDirty: boolean): Query<SourceText> {
  const query = useQuery('source.read', { workspace, file }, { refresh: 'candidate' });
  const gone = useMemo(() => ({ file, hash: '', text: '', firstLine: 1, lineCount: 1 }), [file]);
  const isGone = isDirty && query.error?.code === 'missing-file';
  return isGone ? { ...query, error: undefined, data: gone } : query;
}

/** The open file with its actions and notes, and the donor's code beside it. */
export function Workbench({ file, project, onUndo }: WorkbenchProps): ReactNode {
  const workspace = useWorkspace();
  const base = useDraftBase(workspace, file);
  const isDirty = base !== undefined;
  const origin = useOrigins().get(file);
  const read = useDisk(workspace, file, isDirty);
  const disk = read.data;
  const outlined = useQuery('source.outline', disk ? { workspace, file } : null).data;
  const outline = outlined?.hash === disk?.hash ? outlined : undefined;
  const [opened, setOpened] = useState<SourceDocument>();
  const source = opened?.file === disk?.file ? opened : undefined;
  const [cursor, setCursor] = useState(0);
  const [prompt, setPrompt] = useState<{ kind: Prompt; file: string }>();
  const attempt = useSource((state) => state.attempt);
  const showsDonor = useSourcePreferences((preferences) => preferences.showsDonor);
  const frame = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(frame);

  // While there is a draft, the outline's offsets are out of date, and marks only move with the text.
  const [chosen, setChosen] = useState<SourceFunction>();
  if (!isDirty) {
    const functions = outline?.functions ?? [];
    const atCursor = source && functionAround(functions, source.view.state.doc, cursor);
    if (atCursor !== chosen) setChosen(atCursor);
  }
  useEffect(() => {
    if (source && !isDirty) markEvidence(source.view, outline?.functions ?? []);
  }, [source, outline, isDirty]);
  useEffect(() => {
    if (source) markChosen(source.view, showsDonor && !isDirty ? chosen : undefined);
  }, [source, chosen, isDirty, showsDonor]);

  const hasConflict = isDirty && disk !== undefined && base !== disk.hash;
  const isWide = width >= NARROWEST_SIDE_BY_SIDE;
  return (
    <div ref={frame} className="pane">
      <Toolbar className="source-toolbar">
        {source && (
          <Actions
            source={source}
            project={project}
            isDirty={isDirty}
            hasConflict={hasConflict}
            hasDeclarations={Boolean(outline?.declarations.length)}
            onPrompt={(kind) => setPrompt({ kind, file })}
          />
        )}
      </Toolbar>
      {source && disk && hasConflict && <Conflict source={source} diskText={disk.text} />}
      <FallbackNotice origin={origin} />
      <SplitPane
        id={isWide ? 'source-donor' : 'source-donor-below'}
        direction={isWide ? 'row' : 'column'}
        fixed="second"
        initial={Math.round(isWide ? width * 0.42 : height * 0.35)}
      >
        <section className="pane" aria-label="Candidate">
          <div className="source-title truncate small" title={file}>
            <strong>Candidate</strong> <span className="muted">{file}</span>{' '}
            <OriginBadge origin={origin} />
          </div>
          <Loaded query={read}>
            {(text) => (
              <Editor
                key={text.file}
                disk={text}
                source={source}
                isDirty={isDirty}
                onOpen={setOpened}
                onMove={setCursor}
              />
            )}
          </Loaded>
        </section>
        {showsDonor && <DonorSide project={project} outline={outline} chosen={chosen} />}
      </SplitPane>
      <section className="row small source-standing" aria-label="At the cursor">
        <Standing chosen={chosen} isDirty={isDirty} />
      </section>
      {source && (
        <>
          <Differences
            source={source}
            units={project.units.filter((unit) => unit.file === file)}
            canAccept={!isDirty && !project.isBusy}
          />
          {attempt?.workspace === workspace && attempt.file === file && (
            <Verdict
              key={attempt.jobId}
              source={source}
              attempt={attempt}
              known={project.units}
              currentEntry={project.report && project.status?.undoable?.entryId}
              isDirty={isDirty}
              onUndo={onUndo}
            />
          )}
          {prompt?.file === file && (
            <Prompted
              prompt={prompt.kind}
              source={source}
              outline={outline}
              onClose={() => setPrompt(undefined)}
            />
          )}
        </>
      )}
    </div>
  );
}
