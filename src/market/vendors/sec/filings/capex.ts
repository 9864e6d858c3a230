import { distinctSum, firstOf, largest, type Maybe, near, plus, type Read } from './amounts.ts';

/** Lines of the cash flow statement that each cover one kind of asset. The tags of one line are names for the same spending. */
const LINES: readonly (readonly string[])[] = [
  ['PaymentsToAcquireOilAndGasEquipment'],
  ['PaymentsToAcquireMiningAssets'],
  ['PaymentsForConstructionInProcess'],
  ['PaymentsForNuclearFuel'],
  ['PaymentsToAcquireWaterAndWasteWaterSystems', 'PaymentsToAcquireWaterSystems'],
  // For a landlord, building and improving are capital spending, and buying buildings is acquisition.
  ['PaymentsForCapitalImprovements'],
  ['PaymentsToDevelopRealEstateAssets'],
  ['PaymentsForFlightEquipment'],
  ['PaymentsToAcquireMachineryAndEquipment'],
  ['PaymentsToAcquireEquipmentOnLease'],
  ['PaymentsToAcquireBuildings'],
  ['PaymentsToAcquireFurnitureAndFixtures'],
  ['PaymentsToAcquireOtherPropertyPlantAndEquipment'],
  ['PaymentsToAcquireOtherProductiveAssets'],
];

/** Figures that come close, for a filer whose own line has no standard tag. */
const STAND_INS = [
  'PaymentsForProceedsFromProductiveAssets',
  'PaymentsToAcquireAndDevelopRealEstate',
  'SegmentExpenditureAdditionToLongLivedAssets',
  'PropertyPlantAndEquipmentAdditions',
];

/** Drilling comes first. Each later tag is more likely to hold purchases of producing fields. */
const WELLS = [
  'PaymentsToExploreAndDevelopOilAndGasProperties',
  'PaymentsToAcquireOilAndGasPropertyAndEquipment',
  'PaymentsToAcquireOilAndGasProperty',
];

const DEPRECIATION = [
  'DepreciationDepletionAndAmortization',
  'DepreciationAmortizationAndAccretionNet',
  'DepreciationAndAmortization',
  'Depreciation',
];

/**
 * Some tags hold one filer's main spending and another's acquisitions. They hold acquisitions where a plainer line,
 * `spent`, is large enough to be the main one: it replaces a fair part of what wears out.
 */
function isMainSpending(read: Read, spent: Maybe, otherwise: number): boolean {
  const worn = largest(...DEPRECIATION.map(read));
  return spent !== undefined && spent >= (worn ? worn / 3 : otherwise);
}

function wellsOf(read: Read, plant: Maybe): Maybe {
  const amounts = WELLS.map(read);
  const top = largest(...amounts);
  const isMain = (spent: Maybe): boolean => isMainSpending(read, spent, (top ?? 0) / 10);
  const drilling = amounts.slice(0, -1);
  return drilling.find(isMain) ?? (isMain(plant) ? largest(...drilling) : top);
}

export function gaapCapex(signed: Read): Maybe {
  // A payment is positive, but some filers give it the sign that it has on the page.
  const read: Read = (tag) => {
    const value = signed(tag);
    return value && Math.abs(value);
  };
  const plant = read('PaymentsToAcquirePropertyPlantAndEquipment');
  const productive = read('PaymentsToAcquireProductiveAssets');
  const software = firstOf(read, 'PaymentsToDevelopSoftware', 'PaymentsForSoftware', 'PaymentsToAcquireSoftware');
  // Productive assets include software. Beside a figure for plant they are a segment note's total, unless that figure is a side line.
  const general = plant !== undefined && plant >= (productive ?? 0) / 2 ? plus(plant, software) : productive;
  const lines = [wellsOf(read, general), ...LINES.map((tags) => largest(...tags.map(read)))];
  const specific = distinctSum(...lines);
  if (general === undefined) {
    const standIn = firstOf(read, ...STAND_INS);
    // Lines that are far below the year's additions leave out the main one, unless those additions were acquired.
    const least = (standIn ?? 0) / 4;
    const isWhole = specific !== undefined && (specific >= least || isMainSpending(read, specific, least));
    return isWhole ? plus(specific, software) : standIn;
  }
  // Lines that fit within the general figure may be its parts. Larger ones cannot be.
  if (specific === undefined || specific <= general * 1.02) return general;
  return lines.some((line) => near(line, general)) ? specific : specific + general;
}
