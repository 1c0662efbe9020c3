import type { Behaviour } from './behaviour.ts';
import type { Issuer } from './issuer.ts';

/** The state that the login pages and the APIs share. */
export interface World {
  behaviour: Behaviour;
  readonly issuer: Issuer;
}
