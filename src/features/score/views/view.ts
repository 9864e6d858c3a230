import type { z } from 'zod';
import type { Card } from '../../../core/card.ts';
import type { CardOptions } from '../../../core/card-parts.ts';
import type { Chart } from '../../../core/charts/svg.ts';
import type { FactLine, Subjects } from '../../../core/fact.ts';
import type { Evaluated } from '../../../fields/expression.ts';
import { UserError } from '../../../lib/errors.ts';
import type { Market } from '../../../market/market.ts';
import type { ReadOptions, Source } from '../../../market/provider.ts';
import type { Period } from '../../../market/returns.ts';
import type { Traits } from '../../../scoring/asset-type.ts';
import type { Settings } from '../../../scoring/settings.ts';
import type { Assessment } from '../../../screening/assess.ts';
import type { Industry } from '../multiples.ts';

export interface ViewRequest {
  market: Market;
  settings: Settings;
  options: ReadOptions;
  period?: Period;
}

/** What the data of every view has. */
export interface Noted {
  /** What the sources lack, and how much was covered, in whole sentences. */
  notes: string[];
  /** Those that the grade did not use. */
  sources: Source[];
}

/** Turns an outage or a bad file into a note, so that the rest of the view still stands. */
export async function orNote<T>(loading: Promise<T>, notes: string[]): Promise<T | undefined> {
  try {
    return await loading;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (!notes.includes(error.message)) notes.push(error.message);
    return undefined;
  }
}

/** What a view puts on the card. The verdict, the sources and the controls are added to it. */
export type ViewBody = Pick<Card, 'sections' | 'table'> & Partial<Pick<Card, 'footer'>>;

export type JsonOf<Fields extends z.ZodRawShape> = z.output<z.ZodObject<Fields>>;

/** One side of an asset: a choice of `/score view=`, and an option of the card's menu. */
export interface ScoreView<Data = unknown, Fields extends z.ZodRawShape = z.ZodRawShape> {
  name: string;
  label: string;
  description: string;
  /** Whether a type with these traits has it. By default, all do. */
  suits?(traits: Traits): boolean;
  /** Set where it takes more data than the grade does, which is loaded only when the view is asked for. */
  data?: {
    load(assessment: Assessment, request: ViewRequest): Promise<Data & Noted>;
    /** The fields that it adds to the Score's JSON. */
    output: Fields;
    json(data: Data): JsonOf<Fields>;
    facts(subject: string, data: Data, assessment: Assessment, subjects: Subjects): FactLine[];
  };
  body(assessment: Assessment, data: Data, options: CardOptions): ViewBody;
  chart?(assessment: Assessment, data: Data): Chart | undefined;
}

/** An asset with the view that was asked for, if any, and that view's data. */
export interface Viewed {
  assessment: Assessment;
  view?: ScoreView;
  data?: Noted;
  /** For the default card's line on valuation. */
  industry?: Industry;
  /** What `fields=` asked for. */
  values?: Evaluated[];
}
