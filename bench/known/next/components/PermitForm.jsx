'use client';

import { useState } from 'react';

function checkPermit({ email, groupSize, rules }, maxGroupSize) {
  const problems = [];
  if (!/^\S+@\S+\.\S+$/.test(email)) problems.push('That is not an email address.');
  if (groupSize < 1 || groupSize > maxGroupSize)
    problems.push(`Groups are 1 to ${maxGroupSize} people.`);
  if (!rules) problems.push('Please accept the park rules.');
  return problems;
}

export function PermitForm({ maxGroupSize }) {
  const [problems, setProblems] = useState(null);

  function handleSubmit(event) {
    event.preventDefault();
    setProblems(checkPermit(Object.fromEntries(new FormData(event.currentTarget)), maxGroupSize));
  }

  if (problems?.length === 0) return <p role="status">Your permit is on its way.</p>;
  return (
    <form onSubmit={handleSubmit} noValidate>
      <label>
        Email <input name="email" type="email" />
      </label>
      <label>
        Group size <input name="groupSize" type="number" defaultValue={2} />
      </label>
      <label>
        <input name="rules" type="checkbox" /> I accept the park rules
      </label>
      {problems?.map((problem) => (
        <p key={problem} role="alert">
          {problem}
        </p>
      ))}
      <button>Send</button>
    </form>
  );
}
