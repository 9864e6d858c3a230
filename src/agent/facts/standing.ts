import { type Fact, fact } from './fact.ts';

/** What Aplus cannot know or do. These can be cited in any request, and `prompts/rules.md` names them. */
export const STANDING_FACTS: readonly Fact[] = [
  fact('cannot', 'news', 'Aplus has no news, so it cannot say why a price moved'),
  fact(
    'cannot',
    'analysts',
    "Aplus has no analysts' ratings, targets or estimates, so it cannot say whether a company beat them",
  ),
  fact(
    'cannot',
    'price_alerts',
    'Aplus cannot set price alerts. With /watch add, it tells the channel when an asset gains or loses A+ status',
  ),
  fact('cannot', 'advise', 'Aplus gives no advice and no forecasts. A grade is a checklist result'),
  fact('cannot', 'know', 'Aplus has no data on that'),
];
