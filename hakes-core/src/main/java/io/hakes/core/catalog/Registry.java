package io.hakes.core.catalog;

import reactor.core.publisher.Mono;

/** Named documents that are changed by compare-and-set: in files for a standalone server, in Redis for a cluster. */
public interface Registry {

    /** The name of the document that lists the keys made through the API. */
    String KEYS = "keys";

    /** A document's content, and how many times it has been written. */
    record Versioned(long version, byte[] content) {
        public static final Versioned ABSENT = new Versioned(0, new byte[0]);
    }

    /** Reads a document, whose name is one of ours and never a user's. */
    Mono<Versioned> read(String name);

    /** Stores the content durably if the document is still at {@code version}, and emits whether it was. */
    Mono<Boolean> replace(String name, long version, byte[] content);

    /** Deletes a document. Doing so twice is harmless. */
    Mono<Void> delete(String name);
}
