import type { Assessment } from '../../../discovery/assess.ts';
import type { ToolContext } from '../../../tools/tool.ts';
import type { Card } from '../../card.ts';
import type { Chart } from '../../charts/svg.ts';
import type { View } from '../common.ts';

/** What a view puts on the card. The verdict, the sources and the controls are added to it. */
export type ViewBody = Pick<Card, 'sections' | 'table'> & Partial<Pick<Card, 'footer'>>;

/** One side of an asset: a choice of `/score view=`, and an option of the card's menu. */
export interface ScoreView<Data = unknown> {
  /** The option's value, and the name of its field in the JSON. */
  name: string;
  label: string;
  description: string;
  /** The asset types that have it. By default, all do. */
  types?: readonly string[];
  /** Fetches what the grade did not need. It runs only when this view is asked for. */
  load?(assessment: Assessment, context: ToolContext): Promise<Data>;
  body(assessment: Assessment, data: Data, view: View): ViewBody;
  chart?(assessment: Assessment, data: Data): Chart | undefined;
  json?(assessment: Assessment, data: Data): unknown;
}
