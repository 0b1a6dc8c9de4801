import { type Card, parseReal } from "../card.ts";
import type { Deck } from "../deck.ts";
import { words } from "../skipped.ts";

export interface DeckParameters {
  /** The cards that were given, by name. */
  given: Map<string, Card>;
  exactVolume: boolean;
  volumeStiffness: number;
  differential: boolean;
  differentialScale: number;
  dryModes: number;
  follower: boolean;
  restart: boolean;
}

/** Printing, post-processing, solver options, and settings of analyses that we do not run. */
const HARMLESS = new Set(
  words(`POST POSTEXT OGEOM OIBULK OMACHPR F56 GPWG LAMA PRGPST NOCOMPS OUG OEF OES OQG OEE OGPF OGPS OPG OUMU OMID OSWELM OSWPPT DBALL DBDICT
  DBCCONV DBCDIAG DBCOVWRT UNITSYS USETPRT USETSEL USETSTR1 MAXRATIO BAILOUT EPZERO EPPRT NEWSEQ TINY CHECKOUT CURV CURVPLOT NOELOF NOELOP NOGPF
  EST ESTP GPECT PDRMSG PLTMSG SRCOMPS SPCGEN ASING MECHFIX MECHFIL MECHPRT IRES GRDEQ OPT STRESS STRAIN NINTPTS VOLUME SURFACE
  G W3 W4 ALPHA1 ALPHA2 KDAMP LFREQ HFREQ MODACC DDRMM LGDISP TABS SIGMA AUTOMSET PATVER VERSION
  SOLLIB SPARSTOR EQCHECK RCONDK SORT_MAX GRIDSEQ SUPINFO SUPWARN MATSPARS EPSIL EPSERR MXALLOCA MEMAFAC KLLRAT CHKGRDS ELFORCEN MEFMLOC MEFMCORD PRTMAXIM`),
);

export const PARAMETER_NAMES = words(
  "WTMASS COUPMASS K6ROT AUTOSPC GRDPNT FOLLOWK COMPTYP KCOMP DIFSTIF DIFSCALE LMODES NEWMODE OLDSTR",
);

function switchOf(card: Card): boolean {
  const text = card.text(1);
  if (/^(Y|YES|NO?)$/.test(text)) return text.startsWith("Y");
  return Number.isNaN(parseReal(text))
    ? card.fail(`has ${text || "nothing"} for its value. Give YES or NO.`)
    : parseReal(text) > 0;
}

function readParameter(deck: Deck, card: Card, name: string, parameters: DeckParameters): void {
  const set = (key: string, value: unknown): void => deck.set(["structure", key], value, card);
  const [real, integer] = [(): number => card.real(1, "its value"), (): number => card.integer(1, "its value")];
  if (name === "WTMASS") set("massFactor", real());
  else if (name === "COUPMASS") set("massMatrix", switchOf(card) ? "consistent" : "lumped");
  else if (name === "K6ROT") set("drillingFactor", real());
  else if (name === "AUTOSPC") {
    set("emptyFreedoms", switchOf(card) ? "all" : "massless");
    card.skip(2); // MYSTRAN's tolerances and print options.
  } else if (name === "GRDPNT") {
    const grid = deck.grids.entries.get(integer())?.value;
    if (grid) set("massReference", deck.pointOf(grid));
  } else if (name === "FOLLOWK") parameters.follower = switchOf(card);
  else if (name === "COMPTYP") parameters.exactVolume = integer() > 0;
  else if (name === "KCOMP") parameters.volumeStiffness = real();
  else if (name === "DIFSTIF") parameters.differential = integer() < 0;
  else if (name === "DIFSCALE") parameters.differentialScale = real();
  else if (name === "LMODES") parameters.dryModes = integer();
  else if (name === "NEWMODE" || name === "OLDSTR") {
    if (integer() >= 0) return;
    parameters.restart = true;
    deck.diagnostics.note(
      `PARAM ${name} asks for a restart. Whatever the project has stored is reused; what it has not is computed from this deck.`,
      deck.place(card),
    );
  } else if (
    HARMLESS.has(name) ||
    /^(PRT|PCH)/.test(name) ||
    (/^(INREL|RESVEC|RESVINER|SNORM)$/.test(name) && /^(NO|0\.?0*)$/.test(card.peek(1))) ||
    (name === "OUGCORD" && card.peek(1) === "GLOBAL")
  ) {
    deck.skipped.note(`PARAM ${name}`, deck.place(card));
    card.skip(1);
  } else card.fail("is not supported, and could change the answer. Remove it.");
}

export function readParameters(deck: Deck): DeckParameters {
  const parameters: DeckParameters = {
    given: new Map(),
    exactVolume: false,
    volumeStiffness: 1,
    differential: false,
    differentialScale: 1,
    dryModes: -1,
    follower: true,
    restart: false,
  };
  const values = new Map<string, string>();
  deck.set(["structure", "emptyFreedoms"], "all");
  deck.read(["PARAM"], (card) => {
    const name = card.text(0).replace(/^DISTIF$/, "DIFSTIF");
    if (PARAMETER_NAMES.includes(name) && (values.get(name) ?? card.peek(1)) !== card.peek(1))
      card.fail("is given twice, with different values. Remove one.");
    values.set(name, card.peek(1));
    parameters.given.set(name, card);
    readParameter(deck, card, name, parameters);
  });
  return parameters;
}
