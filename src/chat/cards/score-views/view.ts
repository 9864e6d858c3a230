import type { Assessment } from '../../../discovery/assess.ts';
import type { Card } from '../../card.ts';
import type { Chart } from '../../charts/svg.ts';
import type { View } from '../common.ts';

/** What a view puts on the card. The verdict, the sources and the controls are added to it. */
export type ViewBody = Pick<Card, 'sections' | 'table'> & Partial<Pick<Card, 'footer'>>;

/** One side of an asset: a choice of `/score view=`, and an option of the card's menu. */
export interface ScoreView<Data = unknown> {
  /** The option's value. A view of the same name in `src/views` gives it its data. */
  name: string;
  label: string;
  description: string;
  body(assessment: Assessment, data: Data, view: View): ViewBody;
  chart?(assessment: Assessment, data: Data): Chart | undefined;
}
