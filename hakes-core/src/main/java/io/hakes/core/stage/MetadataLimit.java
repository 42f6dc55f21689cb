package io.hakes.core.stage;

import io.hakes.core.error.ErrorCode;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import java.util.function.Supplier;

/** The limit on the stored size of one point's metadata, and the checks against it. */
public record MetadataLimit(long bytes) {

    /** The dotted paths of nested keys may take this many times the limit in addition. */
    private static final int PATH_FACTOR = 4;

    /**
     * Throws if the metadata exceeds the limit. Otherwise returns its size, including the dotted paths.
     *
     * @param subject supplies the start of the error message, which is followed by a number of bytes
     */
    public int check(Metadata metadata, Supplier<String> subject) {
        if (metadata.size() > bytes) {
            throw ErrorCode.LIMIT_EXCEEDED.because(subject.get() + metadata.size() + " bytes; the limit is " + bytes);
        }
        long paths = metadata.pathBytes();
        if (paths > PATH_FACTOR * bytes) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    subject.get() + paths + " bytes in the dotted paths of its nested keys;" + " the limit is "
                            + PATH_FACTOR * bytes + ", so shorten the outer keys");
        }
        return Math.toIntExact(metadata.size() + paths);
    }

    /** As {@link #check}, for what a patch would make of a point's metadata. */
    public int checkPatched(String id, Metadata metadata, MetadataPatch patch) {
        return check(patch.applyTo(metadata), () -> "the metadata of point '" + id + "' would grow to ");
    }
}
