import { use, type ReactNode } from 'react';
import type { Check } from '../../core/doctor/check.ts';
import { describeCheck, DOCTOR_MESSAGES } from '../../messages/doctor.ts';
import { LanguageContext, useMessages } from '../context.ts';

function reveal(section: HTMLElement | null): void {
  section?.scrollIntoView();
}

export function CheckList({ checks }: { readonly checks: readonly Check[] }): ReactNode {
  const language = use(LanguageContext);
  return (
    <section className="card" ref={reveal}>
      <h2>{useMessages().setup.results}</h2>
      <ul className="checks">
        {checks.map((check) => {
          const { title, remedy } = describeCheck(check, language);
          return (
            <li key={title}>
              <span className={check.result}>
                {DOCTOR_MESSAGES[language].results[check.result]}
              </span>
              <span>
                {title}
                {remedy && <small>{remedy}</small>}
              </span>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
