package io.hakes.gateway.route;

import io.hakes.core.catalog.Catalog;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.MetadataLimit;
import io.hakes.index.rows.RowKeys;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code hakes.limits.*} properties: upper bounds on requests, responses and the number of collections.
 *
 * @param body the size of a request
 * @param answer the size of the points in a response, as stored; lowered to a sixteenth of the heap
 * @param requests requests in progress at once
 * @param points points or ids in one request, and points in one page of results
 * @param k hits in one search
 * @param searches searches in one batch
 * @param metadata the size of one point's metadata, as stored
 * @param document the size of one point's document, in UTF-8
 * @param filterDepth how deep a metadata filter may nest
 * @param filterValues values in all the metadata filters of one request
 * @param deleteMatches points that the filter of one delete, update or replace may match; it is atomic, so it must fit
 *     in one log entry, and a small heap lowers this
 * @param collections collections in one database, those being restored included
 */
@ConfigurationProperties("hakes.limits")
public record LimitProperties(
        @DefaultValue("64MB") DataSize body,
        @DefaultValue("128MB") DataSize answer,
        @DefaultValue("1024") int requests,
        @DefaultValue("10000") int points,
        @DefaultValue("10000") int k,
        @DefaultValue("1024") int searches,
        @DefaultValue("64KB") DataSize metadata,
        @DefaultValue("1MB") DataSize document,
        @DefaultValue("32") int filterDepth,
        @DefaultValue("100000") int filterValues,
        @DefaultValue("1000000") int deleteMatches,
        @DefaultValue("20000") int collections) {
    /** The most sample queries that a job takes. */
    public static final int QUERIES = 1_000_000;

    /**
     * An eighth of the heap. It bounds the writes in progress, since each is copied several times on its way to the
     * workers.
     */
    public static final long HEAP_SHARE = Runtime.getRuntime().maxMemory() / 8;

    /** The approximate heap for one copy of a matched id during a delete. */
    private static final int BYTES_PER_MATCH = 96;

    public LimitProperties {
        if (points > RowKeys.MAX_BATCH) {
            throw new IllegalArgumentException("hakes.limits.points cannot be above " + RowKeys.MAX_BATCH);
        }
        answer = DataSize.ofBytes(Math.min(answer.toBytes(), HEAP_SHARE / 2));
        deleteMatches = (int) Math.min(deleteMatches, HEAP_SHARE / BYTES_PER_MATCH);
    }

    /** Returns how large the vectors, metadata and documents of one request may be once they are decoded. */
    public long decodedBody() {
        return Math.min(HEAP_SHARE, Integer.MAX_VALUE / 4);
    }

    public MetadataLimit metadataLimit() {
        return new MetadataLimit(metadata.toBytes());
    }

    /** Estimates the heap for each match of an update by filter, whose patch is sent to {@code tables} tables. */
    public static long bytesPerUpdate(int patchBytes, int tables) {
        return BYTES_PER_MATCH + (long) tables * (BYTES_PER_MATCH / 2 + patchBytes);
    }

    /** Returns how many points one update by filter may match, if each takes {@code bytesEach} of heap. */
    public int updateMatches(long bytesEach) {
        return (int) Math.min(Math.min(deleteMatches, RowKeys.MAX_BATCH), HEAP_SHARE / bytesEach);
    }

    public HakesException bodyTooLarge() {
        return ErrorCode.BODY_TOO_LARGE.because("the body is larger than the limit of " + body.toBytes() + " bytes");
    }

    /** Returns {@code after}, or throws if the change from {@code before} exceeds the limit on collections. */
    public Catalog requireRoom(Catalog before, Catalog after) {
        if (after.size() > before.size() && after.size() > collections) {
            throw ErrorCode.LIMIT_EXCEEDED.because("the database has reached its limit of " + collections
                    + " collections; drop one, or raise hakes.limits.collections");
        }
        return after;
    }
}
