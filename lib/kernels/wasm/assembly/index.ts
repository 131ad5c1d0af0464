// AssemblyScript. The contracts are in ../../kernels.ts and ../../layout.ts.
export { gemm32, gemm64 } from './gemm';
export { fineSteps } from './fine';
export { coarseSweep } from './coarse';
export { applyCells, copyLines, narrowRows, widenTransposed } from './cells';
export { eigen } from './eigen';
export { gemv } from './vectors';
