import { unique } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { Contents } from './holdings.ts';

/** What the account with no name is called. */
const MAIN = 'Main';

export const accountOf = ({ account = MAIN }: { account?: string }): string => account;

export const accountsIn = ({ holdings, cash }: Contents): string[] => unique([...holdings, ...cash].map(accountOf));

const namedIn = (accounts: readonly string[], typed: string): string | undefined =>
  accounts.find((each) => each.toLowerCase() === typed.trim().toLowerCase());

/** The `account` to store for a name that was typed. One that exists keeps its own spelling. */
export function accountFor(contents: Contents, typed: string = MAIN): string | undefined {
  const accounts = accountsIn(contents);
  const name = namedIn([MAIN, ...accounts], typed) ?? typed.trim();
  // A name goes between quotes in the commands of buttons.
  if (!/^[^"“”„\p{C}]+$/u.test(name) || name.length > LIMITS.accountCharacters)
    throw new UserError(`An account's name has up to ${LIMITS.accountCharacters} characters, and no quotation marks.`);
  if (!accounts.includes(name) && accounts.length >= LIMITS.portfolioAccounts)
    throw new UserError(`A portfolio can have at most ${LIMITS.portfolioAccounts} accounts.`);
  return name === MAIN ? undefined : name;
}

/** The name of an account that exists. */
export function requireAccount(contents: Contents, typed: string): string {
  const accounts = accountsIn(contents);
  const name = namedIn(accounts, typed);
  if (name) return name;
  const others = accounts.length > 0 ? ` You have ${listed(accounts)}.` : '';
  throw new UserError(`You have no account called ${quoted(typed)}.${others}`, 'not_found');
}

export function freeAccountName(contents: Contents): string {
  const accounts = accountsIn(contents);
  for (let number = accounts.length + 1; ; number++)
    if (!namedIn(accounts, `Account ${number}`)) return `Account ${number}`;
}

/** What is in the account, and what is not. With no name, everything is in. */
export function divided({ holdings, cash }: Contents, name: string | undefined): [inside: Contents, outside: Contents] {
  const side = (inside: boolean): Contents => {
    const test = (each: { account?: string }): boolean => (name === undefined || accountOf(each) === name) === inside;
    return { holdings: holdings.filter(test), cash: cash.filter(test) };
  };
  return [side(true), side(false)];
}
