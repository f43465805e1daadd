/** What a grid file says of the whole system. */
export interface Grid {
  /** The power, in MVA, of which weights and injections are multiples ("per unit"). */
  readonly baseMva: number;
  /** The nominal frequency in Hz, where the file states it. */
  readonly frequency?: number;
  /** The name of the file that gave the machines' constants, if one did. */
  readonly machineFile?: string;
}

/** What a grid file says of one bus. Equipment that is out of service is left out. */
export interface Bus {
  /** The name that people know it by. It need not be unique, so flags use the node's own name. */
  readonly name?: string;
  /** In place of `name`, one that is only a number. It is never shown, since it would be taken for another bus. */
  readonly numericName?: string;
  /** The nominal voltage. */
  readonly kv?: number;
  /** The power drawn, in MW, by loads and shunts. */
  readonly load: number;
  /** The power in MW that arrives over direct-current links, or leaves if it is negative. */
  readonly imported?: number;
  /** Whether the bus makes up the difference between generation and load in its island. */
  readonly reference?: boolean;
  readonly generators?: readonly GridGenerator[];
}

export interface GridGenerator {
  /** The dispatch, in MW. */
  readonly output: number;
  /** The size of the unit, in MVA. It is 0 where the file gives none. */
  readonly rating: number;
  /** H, in seconds on `rating`, where it is known. A unit behind a converter has 0. */
  readonly inertiaConstant?: number;
  /** D, in per unit of `rating` for each per unit of speed, where it is known. */
  readonly dampingConstant?: number;
  /** The transient reactance X′d, in per unit on `rating`, where it is known. */
  readonly reactance?: number;
  /** Whether it stands for a tie to a wider grid, which may take power as well as give it. */
  readonly isExternal?: boolean;
}
