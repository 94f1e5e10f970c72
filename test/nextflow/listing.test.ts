// On S3 each listing is a request, and so is every question about a file but the first after it.
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { ROOT, scratch, succeeds } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { hasNextflow, nextflow } from './support/pipeline.ts';

/** Installs a file system of the scheme mock:, which prints what it is asked. */
const BUCKET = `
import java.nio.file.*
import java.nio.file.attribute.*
import java.nio.file.spi.FileSystemProvider

class Bucket {
    static FileSystem system = [provider: { -> provider }] as FileSystem
    static FileSystemProvider provider = [
        getScheme: { -> 'mock' },
        getFileSystem: { uri -> system },
        getPath: { URI uri -> pathOf(uri.toString()) },
        newDirectoryStream: { path, filter ->
            println "ASKED list $path"
            [iterator: { -> (1..30).collect { pathOf("$path/\${it}.pod5") }.iterator() }, close: { -> }] as DirectoryStream
        },
        readAttributes: { path, type, options ->
            println "ASKED about $path"
            [isDirectory: { -> !"$path".contains('.') }, size: { -> 1000000000L }, lastModifiedTime: { -> FileTime.fromMillis(0) }] as BasicFileAttributes
        },
    ] as FileSystemProvider

    static Path pathOf(String text) {
        [
            getFileSystem: { -> system },
            getFileName: { -> Paths.get(text.tokenize('/').last()) },
            toUri: { -> new URI(text) },
            toString: { -> text },
            isAbsolute: { -> true },
            toAbsolutePath: { -> pathOf(text) },
            normalize: { -> pathOf(text) },
        ] as Path
    }

    static void install() {
        FileSystemProvider.installedProviders = FileSystemProvider.installedProviders() + provider
    }
}`;

const SCRIPT = `
include { findSamples ; signalInput } from '${ROOT}modules/support/samples'

workflow {
    Bucket.install()
    def at = 'mock://bucket/run'
    def samples = ['a', 'b'].collect { name -> [meta: [id: name], runs: [[signal: at]], tables: []] }
    def locations = samples.collect { sample -> [sample: sample.meta.id, kind: 'signal', at: at] }
    def found = findSamples([samples: samples, locations: locations, listed: [:], signalPattern: 'pod5$'])
    println("BATCHES " + found[1].batches.collect { batch -> signalInput(batch.files)[1].size() })
}`;

testNeeding(
  [hasNextflow],
  'a shared folder is listed once, and each file asked about once',
  async () => {
    const folder = scratch();
    writeIn(folder, 'lib/Bucket.groovy', BUCKET);
    writeIn(folder, 'main.nf', SCRIPT);
    const { stdout } = await succeeds(nextflow(['run', 'main.nf'], folder));
    const asked = stdout.split('\n').filter((line) => line.startsWith('ASKED'));
    expect(asked.filter((line) => line.includes(' list '))).toEqual([
      'ASKED list mock://bucket/run',
    ]);
    expect(asked).toHaveLength(32);
    expect(new Set(asked).size).toBe(32);
    expect(stdout).toContain('BATCHES [21, 9]');
  },
);
