import { statementsOf } from '../../src/market/vendors/sec/company-facts.ts';

/** Each report is a form, its filing date, and tagged values by period: `start/end` for flows, a day for balances. */
export function readFilings(...reports) {
  const concepts = {};
  for (const [form, filed, periods] of reports) {
    for (const [period, values] of Object.entries(periods)) {
      const [end, start] = period.split('/').reverse();
      for (const [tag, val] of Object.entries(values)) {
        const unit = /PerShare/.test(tag) ? 'USD/shares' : /^Weighted/.test(tag) ? 'shares' : 'USD';
        concepts[tag] ??= { units: { [unit]: [] } };
        concepts[tag].units[unit].push({ start, end, val, form, filed });
      }
    }
  }
  return statementsOf({ facts: { 'us-gaap': concepts } });
}
