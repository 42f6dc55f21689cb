package io.hakes.core.catalog;

import reactor.core.publisher.Mono;

/**
 * A store of small named documents, such as the catalog and the jobs, that are updated by compare-and-set. A standalone
 * server keeps them in files, and a cluster in Redis.
 */
public interface Registry {

    /** The name of the document that lists the keys made through the API. */
    String KEYS = "keys";

    /** A document's content, and how many times it has been written. */
    record Versioned(long version, byte[] content) {
        public static final Versioned ABSENT = new Versioned(0, new byte[0]);
    }

    /** Reads a document. The name is always chosen by the server, never by a user. */
    Mono<Versioned> read(String name);

    /** Stores the content durably if the document is still at {@code version}, and emits whether it did. */
    Mono<Boolean> replace(String name, long version, byte[] content);

    /** Deletes a document. Doing so twice is harmless. */
    Mono<Void> delete(String name);
}
