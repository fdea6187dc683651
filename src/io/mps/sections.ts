/** The sections that are read. */
const KNOWN = [
  ...["NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"],
  ...["QUADOBJ", "QMATRIX", "QSECTION", "ENDATA"],
];

/** The sections that are refused, with what they hold. */
export const UNSCALABLE: Readonly<Record<string, string>> = {
  SOS: "special ordered sets",
  SETS: "special ordered sets",
  CSECTION: "cones",
  INDICATORS: "indicator constraints",
  QCMATRIX: "quadratic constraints",
  GENCONS: "general constraints",
  PWLOBJ: "piecewise-linear objectives",
  PWLNAM: "piecewise-linear constraints",
  PWLCON: "piecewise-linear constraints",
  LAZYCONS: "lazy constraints",
  DELAYEDROWS: "lazy constraints",
  USERCUTS: "user cuts",
  MODELCUTS: "user cuts",
  SCENARIOS: "scenarios",
};

/** Sections whose first line may hold more words. HiGHS takes any line that begins so for one. */
export const WITH_ARGUMENTS: readonly string[] = ["NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"];

export function isSectionName(word: string): boolean {
  const keyword = word.toUpperCase();
  return KNOWN.includes(keyword) || Object.hasOwn(UNSCALABLE, keyword);
}
