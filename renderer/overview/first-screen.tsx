import type { ReactNode } from 'react';
import { useQuery, useWorkspace } from '../client/index.ts';
import { Card, VerdictBadge, WorkspacePicture } from '../ui/index.ts';

/** What the donor shows when it is opened, so that a wrong input can be cancelled early. */
export function FirstScreenCard(): ReactNode {
  const screen = useQuery('firstScreen.latest', { workspace: useWorkspace() }).data;
  if (!screen) return null;
  const { verdict, address, picture, doubt, mishaps } = screen;
  return (
    <Card
      title={doubt ? 'The donor did not start' : 'The donor starts'}
      flush
      actions={<VerdictBadge verdict={verdict} />}
    >
      {picture && (
        <WorkspacePicture
          className="overview-picture"
          path={picture}
          alt="The donor’s first screen"
        />
      )}
      <div className="padded stack overview-first-screen">
        {doubt && <p>{doubt.cause}</p>}
        {doubt && (
          <p>
            <strong>Next step.</strong> {doubt.nextStep}
          </p>
        )}
        {mishaps.map((mishap) => (
          <p key={mishap}>{mishap}</p>
        ))}
        <p className="muted">
          Opened at <code>{address}</code>.{' '}
          {doubt
            ? 'The restore goes on, but a proof of this screen says little about the app.'
            : 'If this is not your app, cancel the restore.'}
        </p>
      </div>
    </Card>
  );
}
