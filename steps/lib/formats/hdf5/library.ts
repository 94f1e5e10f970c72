export type Hdf5 = typeof import('h5wasm/node');

/** The HDF5 library, ready for use. It is megabytes of WebAssembly, so it loads only on demand. */
export async function loadHdf5(): Promise<Hdf5> {
  const library = await import('h5wasm/node');
  // By default it prints its errors and goes on with whatever it has read.
  (await library.ready).activate_throwing_error_handler();
  return library;
}
