import { lastPriceDoubt } from '../../prices/doubts.ts';
import type { FundQuote } from '../../provider.ts';
import { isIsin } from '../../symbols.ts';
import type { Quote } from '../../vendors/vendor.ts';
import { checkHistory } from './checked-history.ts';
import type { VendorChain } from './vendor-chain.ts';

const isFund = ({ kind }: Quote): boolean => kind === 'mutual funds' || kind === 'money market funds';

/** Vendors quote only the present, so there is nothing for a past date. */
export async function quoteMutualFund(vendors: VendorChain, code: string): Promise<FundQuote | undefined> {
  if (vendors.past) return undefined;
  const matches = isIsin(code) ? await vendors.first((vendor, policy) => vendor.search?.(code, policy)) : undefined;
  const symbol = isIsin(code) ? matches?.value.find(({ type }) => type === 'other')?.symbol : code;
  const found = symbol ? await vendors.first((vendor, policy) => vendor.lookUp?.(symbol, policy)) : undefined;
  if (!found || !isFund(found.value)) return undefined;
  const { name, price, currency, date = vendors.date, fee: quotedFee } = found.value;
  const profile =
    quotedFee === undefined
      ? await vendors.optional((vendor, policy) => vendor.profile?.(found.value.symbol, 'etf', policy))
      : undefined;
  const fee = quotedFee ?? profile?.value.figures.expense_ratio;
  const history = await vendors.optional((vendor, policy) => vendor.history?.(found.value.symbol, 'recent', policy));
  return {
    symbol: found.value.symbol,
    name,
    price: price && currency ? { value: price, currency, date } : undefined,
    priceDoubt:
      history && lastPriceDoubt(checkHistory(history.value, { quote: found.value, isFund: true }, vendors.date, false)),
    fee: typeof fee === 'number' ? fee : undefined,
    source: { name: found.credit, what: 'prices', date },
    origin: vendors.origin(),
  };
}
