import { PermitForm } from '@/components/PermitForm';

export default function PermitPage() {
  return (
    <>
      <h1>Ask for a permit</h1>
      <PermitForm maxGroupSize={8} />
    </>
  );
}
