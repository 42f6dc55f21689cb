package io.hakes.index.checkpoint;

import io.hakes.index.file.Encoder;
import io.hakes.index.rows.TableImage;
import java.util.List;
import java.util.function.Consumer;

/**
 * All that one checkpoint holds, fixed at one moment and ready to be written beside further writes.
 *
 * @param tables the images, which are closed with the checkpoint
 * @param attachments the parameters that go with them
 * @param manifest writes the manifest's body, with each image and the name of each attachment somewhere in it
 * @param onCommit runs once the checkpoint is durable
 */
public record Checkpoint(
        List<TableImage> tables, List<Attachment> attachments, Consumer<Encoder> manifest, Runnable onCommit)
        implements AutoCloseable {

    @Override
    public void close() {
        tables.forEach(TableImage::close);
    }
}
