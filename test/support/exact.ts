// The exact field of a line source in a uniform anisotropic rock, as a sum of plane waves over directions n:
//   u(x, t) = 1 / (4π² ρ) ∮ Σ p (p·f) / c² · Q(t − n·x / c) dθ,
// where c and p are each wave's speed and polarisation, and Q(τ) is the principal value of ∫ R(s) / (τ − s) ds.
// The sum also holds the field's mirror image in time, which for receivers over a wavelength away ends before the
// wavelet's peak, and so is cut off there.
const ANGLES = 720;

/** Q's `order`-th derivative, from the Ricker wavelet's spectrum. */
function kernel(frequency, order) {
  const a = (Math.PI * frequency) ** 2;
  const [step, half, dw] = [0.002 / frequency, 10000, frequency / 16];
  const table = new Float64Array(2 * half + 1);
  for (let w = dw / 2; w < 28 * frequency; w += dw) {
    const amplitude =
      ((Math.sqrt(Math.PI) * w ** (2 + order)) / (2 * a ** 1.5)) * Math.exp((-w * w) / (4 * a)) * dw;
    for (let i = 0; i <= 2 * half; i++)
      table[i] += amplitude * Math.sin(w * (i - half) * step + (order * Math.PI) / 2);
  }
  return (tau) => {
    const at = tau / step + half;
    const i = Math.floor(at);
    return i < 0 || i >= 2 * half ? 0 : table[i] + (at - i) * (table[i + 1] - table[i]);
  };
}

const kernels = new Map();

/** A trace of a quantity, with a prime for each time derivative, for a job's uniform rock and Ricker wavelet. */
export function exactTrace({ problem, record }, source, receiver, name) {
  const { frequency, delay } = problem.wavelet;
  const [c11, c13, c15, c33, c35, c55, rho] = ['c11', 'c13', 'c15', 'c33', 'c35', 'c55', 'rho'].map(
    (key) => problem.medium[key][0],
  );
  const quantity = name.replaceAll("'", '');
  // Each derivative in space is −n / c times one in time.
  const order = name.length - quantity.length + (source.moment ? 1 : 0) + (quantity[0] === 'u' ? 0 : 1);
  const key = `${frequency} ${order}`;
  if (!kernels.has(key)) kernels.set(key, kernel(frequency, order));
  const q = kernels.get(key);
  const trace = new Float64Array(Math.round(problem.duration / record.interval) + 1);
  for (let k = 0; k < ANGLES; k++) {
    const [x, z] = [Math.cos((2 * Math.PI * k) / ANGLES), Math.sin((2 * Math.PI * k) / ANGLES)];
    const gxx = c11 * x * x + 2 * c15 * x * z + c55 * z * z;
    const gzz = c55 * x * x + 2 * c35 * x * z + c33 * z * z;
    const gxz = c15 * x * x + (c13 + c55) * x * z + c35 * z * z;
    for (const turn of [0, Math.PI / 2]) {
      const angle = Math.atan2(2 * gxz, gxx - gzz) / 2 + turn;
      const [px, pz] = [Math.cos(angle), Math.sin(angle)];
      const c = Math.sqrt((gxx * px * px + 2 * gxz * px * pz + gzz * pz * pz) / rho);
      const [exx, ezz, exz] = [(-px * x) / c, (-pz * z) / c, -(px * z + pz * x) / (2 * c)];
      const { force: f, moment: m } = source;
      const drive = m ? -(m.xx * exx + m.zz * ezz + 2 * m.xz * exz) : f.x * px + f.z * pz;
      const pressure = -((c11 + c13) * exx + (c13 + c33) * ezz + 2 * (c15 + c35) * exz) / 2;
      const weight =
        (drive * { ux: px, uz: pz, exx, ezz, exz, pressure }[quantity]) /
        (2 * Math.PI * rho * c * c * ANGLES);
      const lag = delay + (x * (receiver.x - source.x) + z * (receiver.z - source.z)) / c;
      for (let i = Math.ceil(delay / record.interval); i < trace.length; i++)
        trace[i] += weight * q(i * record.interval - lag);
    }
  }
  return trace;
}
