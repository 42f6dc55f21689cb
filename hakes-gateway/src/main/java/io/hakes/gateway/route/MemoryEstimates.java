package io.hakes.gateway.route;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.member.NodeMemory;
import io.hakes.gateway.route.MemoryLedger.Demand;
import io.hakes.index.build.BuildPlan;
import io.hakes.index.filter.FilterTable;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.refine.VectorTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Estimates how much of the workers' heap a write, a collection or an index needs, for the {@link MemoryLedger}. */
public final class MemoryEstimates {
    /** Counts the copies of a payload, in the log entry and in the decoded change, before it moves off the heap. */
    private static final int PAYLOAD_COPIES = 3;

    /** An id and its metadata are also in the open segment, and in the metadata index. */
    private static final int TEXT_COPIES = 4;

    /** The objects of one decoded change, and its record. */
    private static final int CHANGE_BYTES = 160;

    /** A generation holds its insert parameters, encoded and decoded, and two search versions after a training. */
    private static final int PARAMETER_SETS = 4;

    private MemoryEstimates() {}

    /**
     * Returns the demand of one row. {@code textBytes} is its id and metadata, and {@code payloadBytes} is its vector
     * and document, or its code.
     */
    public static Demand ofRow(Generation generation, StreamId stream, int textBytes, int payloadBytes) {
        return new Demand(
                bytesPerRow(generation, stream),
                CHANGE_BYTES + (long) TEXT_COPIES * textBytes + (long) PAYLOAD_COPIES * payloadBytes);
    }

    /** Returns the demands of an empty collection. */
    public static Map<StreamId, Demand> ofCollection(CollectionState state) {
        return each(state.streams(), NodeMemory.COLLECTION_BYTES);
    }

    /** Returns the demands of one more version of a generation's search parameters. */
    public static Map<StreamId, Demand> ofParameters(Generation generation, int dimension) {
        return each(generation.groups(), parameterBytes(generation, dimension));
    }

    /** Returns the demands of a new generation with {@code points} points, in addition to the active generation. */
    public static Map<StreamId, Demand> ofGeneration(Generation next, int dimension, long points) {
        Map<StreamId, Demand> demands = new HashMap<>();
        for (StreamId stream : next.streams()) {
            if (next.table(stream) == next.number()) {
                boolean filters = stream.role() == Role.FILTER;
                long rows = Math.ceilDiv(
                        points, (filters ? next.groups() : next.placement().shards()).size());
                long parameters = filters ? PARAMETER_SETS * parameterBytes(next, dimension) : 0;
                demands.put(stream, new Demand(rows * bytesPerRow(next, stream) + parameters, 0));
            }
        }
        return demands;
    }

    private static int bytesPerRow(Generation generation, StreamId stream) {
        if (stream.role() == Role.REFINE) {
            return VectorTable.RESERVED_BYTES_PER_ROW;
        }
        return generation.index() instanceof BuiltIndex index
                ? FilterTable.reservedBytesPerRow(
                        index.reducedDimension(), BuildPlan.assignmentsFor(index.partitions()))
                : FilterTable.reservedBytesPerRow();
    }

    private static long parameterBytes(Generation generation, int dimension) {
        return generation.index() instanceof BuiltIndex index
                ? SearchParameters.heapBytes(dimension, index.reducedDimension(), index.partitions())
                : 0;
    }

    private static Map<StreamId, Demand> each(List<StreamId> streams, long lasting) {
        return streams.stream().collect(Collectors.toMap(stream -> stream, _ -> new Demand(lasting, 0)));
    }
}
