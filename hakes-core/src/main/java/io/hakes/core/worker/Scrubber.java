package io.hakes.core.worker;

import io.hakes.index.CorruptFileException;
import io.hakes.index.rows.Table;
import io.hakes.index.rows.TableImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a checkpoint again while it is in use, a few pages at a time. Damage is best found while the data is still in
 * memory, in the log or on a peer. For one thread at a time.
 */
final class Scrubber {
    private static final Logger LOG = LoggerFactory.getLogger(Scrubber.class);
    private static final long BYTES_AT_ONCE = 256 << 20;

    private final Path manifest;
    private int next;

    Scrubber(Path manifest) {
        this.manifest = manifest;
    }

    /**
     * Returns false if the manifest is damaged or a file is missing, which a new checkpoint puts right.
     *
     * @throws CorruptFileException if a page is damaged, and with it the rows that are mapped from it
     */
    boolean isWhole(List<Table<?>> tables) throws IOException {
        List<Path> pages = tables.stream()
                .flatMap(table -> table.pageFiles().stream())
                .map(manifest::resolveSibling)
                .toList();
        List<Path> present = pages.stream().filter(Files::exists).toList();
        long bytes = 0;
        for (int i = 0; i < present.size() && bytes < BYTES_AT_ONCE; i++) {
            next = (next + 1) % present.size();
            bytes += TableImage.verifyPage(present.get(next));
        }
        try {
            Tables.FORMAT.verify(manifest);
            for (Path page : pages) {
                if (!Files.exists(page)) {
                    throw new CorruptFileException(page, "it is missing");
                }
            }
            return true;
        } catch (CorruptFileException e) {
            LOG.error("{}; writing it anew from memory", e.getMessage());
            return false;
        }
    }
}
