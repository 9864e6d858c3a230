import { distinctSum, firstOf, largest, type Maybe, near, plus, type Read } from './amounts.ts';

/** Lines of the cash flow statement that each cover one kind of asset. The tags of one line are names for the same spending. */
const LINES: readonly (readonly string[])[] = [
  [
    'PaymentsToAcquireOilAndGasPropertyAndEquipment',
    'PaymentsToExploreAndDevelopOilAndGasProperties',
    'PaymentsToAcquireOilAndGasProperty',
  ],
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
  const lines = LINES.map((tags) => largest(...tags.map(read)));
  const specific = distinctSum(...lines);
  if (general === undefined) {
    const standIn = firstOf(read, ...STAND_INS);
    // Lines that are far below the year's additions leave out the main one.
    return specific === undefined || specific < (standIn ?? 0) / 4 ? standIn : plus(specific, software);
  }
  // Lines that fit within the general figure may be its parts. Larger ones cannot be.
  if (specific === undefined || specific <= general * 1.02) return general;
  return lines.some((line) => near(line, general)) ? specific : specific + general;
}
