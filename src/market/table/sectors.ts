// A loaded stock has the sector of its profile, and Nasdaq's often differs: it has Alphabet in technology and Visa in
// real estate. Its industry tells where else a company may turn out to be.
const ALSO_IN: readonly (readonly [sector: string, industries: RegExp])[] = [
  [
    'Communication Services',
    /programming|broadcast|cable|movies|advertis|publish|newspaper|amusement|telecom|video|prepackaged/i,
  ],
  [
    'Consumer Discretionary',
    /auto|motor veh|shoe|apparel|garment|catalog|retail|stores|home|hotel|restaurant|recreation|packaging|consumer|business serv|marine|transportation serv/i,
  ],
  [
    'Consumer Staples',
    /food|beverage|tobacco|cosmetic|farming|department|drug stores|botanical|packag|paper|specialty chem|plastic/i,
  ],
  ['Energy', /oil|gas|coal|metal fab/i],
  ['Financials', /business serv|financ|bank|insur|invest(ment|ors) (manag|serv|bank)|edp|diversified commercial/i],
  ['Health Care', /biotech|medic|pharma|health|hospital|ophthalmic|drug stores|industrial special|precision/i],
  [
    'Industrials',
    /machin|aero|military|freight|transport|rail|truck|engineering|construct|building|electrical prod|commercial serv|business serv|professional|environment|rental|metal fab|fluid|tools|auto parts|electronics\/appl/i,
  ],
  [
    'Information Technology',
    /computer|semiconductor|edp|electr(onic|ical prod)|equipment$|machinery\/comp|business serv/i,
  ],
  ['Materials', /chemical|steel|metal(s| mining)|mining|aluminum|paper|packaging|paint|forest|building mat|cosmetic/i],
  ['Real Estate', /real estate|building operators/i],
  ['Utilities', /utilit|power|water supply|gas (distribution|transmission)/i],
];

export const SECTORS: readonly string[] = ALSO_IN.map(([sector]) => sector);

const known: Map<string, readonly string[]> = new Map();

export function sectorsOfIndustry(industry: string): readonly string[] {
  const sectors = known.get(industry) ?? ALSO_IN.filter(([, form]) => form.test(industry)).map(([sector]) => sector);
  known.set(industry, sectors);
  return sectors;
}
