/** What report.html hands to its script. */
export interface Point {
  x: number;
  y: number;
}

/** A tile that holds something. */
export interface Tile extends Point {
  /** Of its most critical cell. */
  name: string;
  /** By cell: its criticality, from 0 to 100. */
  heats: number[];
  /** By cell; −1 for none. */
  partitions: number[];
}

/** The sites of one kind of hard block. Each is given by the row that its blocks are placed at. */
export interface HardSites {
  name: string;
  height: number;
  rowsBelow: number;
  sites: Point[];
}

export interface Floor {
  hardSites: HardSites[];
  width: number;
  height: number;
  tiles: Tile[];
  /** The critical path. */
  path: Point[];
}
