/**
 * Stored with every grade that is compared later. Raise it with any change that can move a score on the same data, be it
 * in a table or in how a vendor's figures are read. Watches then start afresh, and no alert blames the market.
 */
export const METHOD_VERSION = 3;
