// The shapes that the parts of the editor share.

/** A curve while it is typed: any cell may be empty or not a number. */
interface DraftCurve {
  direction: Direction;
  from: string;
  to: string;
  rows: string[][];
}
interface Draft {
  basis: string;
  curves: DraftCurve[];
  key: string;
  seen: Seen;
  /** Of Irish data: its costs or periods as typed, and whether it is declared to reflect costs. */
  details?: Record<string, string>;
  declared?: boolean;
}
/** What counted when a draft was begun, or when its conflict was last settled. */
interface Seen extends Content {
  id: string | null;
}
interface Standing extends Seen {
  submittedBy: string;
  receivedAt: string;
  offer: SentOffer;
}
interface Terms {
  registration: Registration;
  day: DispatchDay & { priceLimits: (Span & { limits: Limits | null })[] };
  standing: Standing;
  earlier: Job["earlier"];
  versions: Submission[];
}
interface Counting extends Content {
  name: string;
}
interface Preview {
  verdict: Verdict;
  /** The draft, as the server read it. */
  mine: Content;
  counting: Counting;
}

/** What sets the editing of an offer, an update and Irish data apart. */
interface Job {
  subject: Subject;
  participant: string;
  day: Day;
  standing: Standing;
  /** What is drawn behind the draft, and can be copied into it. */
  earlier: { name: string; copy: string; curves: Curve[]; details?: Record<string, string> };
  versions: Submission[];
  limits: string;
  historyPath: string;
  /** Said while there is nothing to send. */
  opening: string;
  mayWithdraw: boolean;
  mayMerge: boolean;
  loadNews: (known: Standing) => Promise<{ day: Day; standing: Standing }>;
  loadVersion: (id: string) => Promise<SentOffer>;
  /** The first that can still be changed. */
  firstPeriod: () => number;
  /** Whether a newer submission changed anything that the draft would replace. */
  isTouchedBy: (draft: Draft, newer: Standing) => boolean;
  /** The part of it that the draft can replace. */
  inReach: (content: Content, draft: Draft) => Content;
  toSend: (draft: Draft) => Draft;
  dryRun: (draft: Draft) => Promise<Verdict>;
  preview: (draft: Draft) => Promise<Preview>;
  contentOf: (draft: Draft) => Promise<Content>;
  submit: (draft: Draft) => Promise<Submission>;
  countdown: (alive: AbortSignal, onChange?: () => unknown) => Child;
  /** Whether the draft had periods whose gates have closed. */
  dropClosed: (draft: Draft) => boolean;
}

interface Desk {
  draft: Draft;
  day: Day;
  /** The one in view. */
  period: number;
  verdict: { grounds: Ground[]; warnings: Ground[] };
  /** A cell changed. What is typed into the same one is undone at once. */
  edited: (typedIn?: unknown) => void;
  /** A larger change, after which all is drawn afresh. */
  rearrange: (change: () => void) => void;
  turnTo: (period: number) => void;
  /** `putBlock` changes a copy of the draft, and returns its notes. */
  paste: (
    text: string,
    target: PasteTarget,
    putBlock: (draft: Draft, block: PastedColumn[]) => string[],
  ) => void;
}
/** How a market's draft is shown. */
interface Layout {
  above: Child;
  cards: Child;
  picture: Child;
  help: Child;
  draw: () => void;
  /** Show the verdict in the cells. */
  mark: () => void;
  drawCharts: () => void;
  focusOn: (ground: Ground) => void;
  selected?: () => DraftCurve[];
  putTable: (draft: Draft, pasted: Pasted) => void;
}

interface PasteTarget extends Span {
  direction: Direction;
  headings: string[];
}
interface PastedColumn {
  column: string;
  step: number | null;
  values: (string | null)[];
}
interface Pasted extends Reading {
  block: PastedColumn[];
  offer: SentOffer | null;
  offerData: OfferData | null;
}
