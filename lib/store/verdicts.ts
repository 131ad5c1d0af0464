import { VERSION } from '../support/version.js';
import { openEntry, writeEntry } from './entry.js';

/**
 * How far one shot's traces are from the fine solver's on the same cells. The cells' own error is no part of it.
 * It is stored, and the library gives it as `MeasuredError`, so no key may change its meaning.
 */
export interface ProbeError {
  /** The probe shot's number, from 1. */
  shot: number;
  /** The relative L2 error of the field that is worst. */
  traces: number;
  fields: Record<string, number>;
  tolerance: number;
  withinTolerance: boolean;
  /**
   * Where it was measured. The probe has points of its own for a job whose receivers no wave reaches, and there is
   * nowhere to measure if the record ends before any wave has left the source.
   */
  at: 'receivers' | 'own points' | 'nowhere';
  /** Every shot that was measured, of which `shot` is the worst. A large job has only that one. */
  probes: { shot: number; traces: number }[];
  /** The basis in use was made for the tolerance over this. */
  tightening: number;
  /** Every basis that was tried, in order. */
  tries: { tightening: number; traces: number }[];
}

/** A verdict has no arrays. */
export interface VerdictHeader {
  error: ProbeError;
  /** The file of the operator that it is about, with which it is listed and cleared. */
  operator?: string;
  gmsfem: string;
}

export function readVerdict(path: string): ProbeError | 'missing' | 'damaged' {
  const entry = openEntry<VerdictHeader>(path);
  return typeof entry === 'object' ? entry.header.error : entry;
}

/** Returns the verdict that stands, which is another process's if that came first. */
export function writeVerdict(path: string, error: ProbeError, operator?: string): ProbeError {
  return writeEntry<VerdictHeader>(path, { error, operator, gmsfem: VERSION }, []).header.error;
}
