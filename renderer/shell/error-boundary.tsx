import { Component, type ReactNode } from 'react';
import { ErrorState } from '../ui/index.ts';

interface State {
  readonly error?: Error;
}

/** Keeps a fault in one view from taking the whole window with it. */
export class ErrorBoundary extends Component<{ readonly children: ReactNode }, State> {
  override state: State = {};

  static getDerivedStateFromError(error: Error): State {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    return (
      <ErrorState
        title="This view could not be shown"
        error={error}
        onRetry={() => this.setState({ error: undefined })}
      />
    );
  }
}
