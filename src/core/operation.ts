import type { z } from 'zod';
import type { IsoDate } from '../lib/dates.ts';
import type { Market } from '../market/market.ts';
import type { Asset } from '../market/provider.ts';
import type { Settings } from '../scoring/settings.ts';
import type { Button, Card, Menu } from './card.ts';
import type { CardOptions } from './card-parts.ts';
import type { Chart } from './charts/svg.ts';
import type { Commands } from './command.ts';
import type { FactLine, Subjects } from './fact.ts';
import type { Scope } from './scope.ts';
import type { Services } from './services.ts';

/** A file that came with the command. It is fetched only when read, and refused past `maxBytes`. */
export interface Upload {
  name: string;
  read(maxBytes: number): Promise<Uint8Array>;
}

/** What an operator may withhold from a program. People in chat have both. */
export const PERMISSIONS = ['portfolio', 'write'] as const;
export type Permission = (typeof PERMISSIONS)[number];

/**
 * How sure it is that the caller wants a change: a model `inferred` it, the caller `asked` for it, or they have
 * `confirmed` it.
 */
type Consent = 'inferred' | 'asked' | 'confirmed';

/** A surface binds this to each call. None of it is among an operation's input, so a model cannot change it. */
export interface Context {
  services: Services;
  scope: Scope;
  /** The criteria in force for this caller, here. */
  settings: Settings;
  consent: Consent;
  permissions: readonly Permission[];
  /** Use only what was public by this date. */
  asOf?: IsoDate;
  /** Aborts when the caller no longer waits. */
  signal?: AbortSignal;
  progress?: (text: string) => void;
  /** Set where the surface can show unfinished work. A slow operation passes a function that gives its result so far. */
  draft?: (soFar: () => object | undefined) => void;
  upload?: Upload;
  /** The commands that the caller can type, on a surface that has them. */
  commands?: Commands;
}

/**
 * Who may run an operation. Anyone may run a `public` one. One of a `channel` needs the bot to be a member there.
 * So does one for `editors`, which a channel may keep to its managers. `personal` and `portfolio` ones are about the caller, and run only in private. `managersOnly` finishes the sentence
 * "Only a manager can …".
 */
export type Access = 'public' | 'channel' | 'editors' | 'personal' | 'portfolio' | { managersOnly: string };

/** A question that stands between a request and its change. */
export interface Confirmation {
  question: string;
  consequence: string;
  /** The button that goes ahead. */
  yes: Pick<Button, 'label' | 'command'>;
  /** The button that backs out. */
  no?: Pick<Button, 'label' | 'command'>;
  /** Other ways to go ahead. */
  others?: Pick<Button, 'label' | 'command'>[];
  /** The change destroys nothing, so the question is no warning. */
  harmless?: boolean;
  /** Answers that settle only this question, so a later one is still asked. */
  menu?: Menu;
}

/** A result whose default card is a short one. */
export interface Abridged {
  /** Show all of it. */
  details?: boolean;
}

/** The whole of one thing that Aplus can do. Every surface derives from it, and runs it with `perform`. */
export interface Operation<
  Input extends z.ZodObject = z.ZodObject,
  Result extends object = object,
  Output extends z.ZodObject = z.ZodObject,
> {
  name: string;
  description: string;
  /** A field called `as_of` sets the context's date. */
  input: Input;
  /** The public JSON. Fields may be added, and never renamed or removed. */
  output: Output;
  effect: 'read' | 'write';
  /** It is `public` by default. */
  access?: Access;
  /** Takes the place of `access` where that depends on the input, which has not been checked yet. */
  accessFor?(input: Partial<z.output<Input>>): Access;
  /** Whether its command answers in private, though a model may propose it in the open. */
  repliesPrivately?(input: Partial<z.output<Input>>): boolean;
  /** Its change cannot be undone, so even a caller who asked for it must confirm it. */
  destructive?: boolean;
  /** It only makes sense beside the commands, so REST and MCP leave it out. */
  chatOnly?: boolean;
  /** A write that has this can be proposed by a model. It throws where there is nothing to ask about. */
  confirm?(input: z.output<Input>, context: Context): Promise<Confirmation>;
  /** Throws a UserError for anything that the caller can mend. */
  run(input: z.output<Input>, context: Context): Promise<Result>;
  json(result: Result): z.output<Output> | Promise<z.output<Output>>;
  card(result: Result, options: CardOptions): Card;
  /** Lays out the picture that follows the card. It returns nothing where the data allows none. */
  chart?(result: Result, market: Market): Chart | undefined | Promise<Chart | undefined>;
  /** A file that goes with the card. A terminal prints it in the card's place. */
  file?(result: Result): { name: string; text: string };
  /** What a model may cite. A read that has this is one of the model's tools. */
  facts?(result: Result, subjects: Subjects): FactLine[];
  /** What a follow-up such as "why?" is about. Without this, the card before it stays the subject. */
  assets?(result: Result): readonly Asset[];
}

/** It only infers the types. */
export const operation = <Input extends z.ZodObject, Result extends object, Output extends z.ZodObject>(
  definition: Operation<Input, Result, Output>,
): Operation<Input, Result, Output> => definition;
