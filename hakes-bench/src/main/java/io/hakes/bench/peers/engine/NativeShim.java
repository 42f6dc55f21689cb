package io.hakes.bench.peers.engine;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.hakes.bench.peers.input.MappedPoints;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;

/** Calls a native peer through the C interface of {@code shim.h}. A search costs some tens of nanoseconds extra. */
@SuppressWarnings("restricted")
final class NativeShim {
    private final SymbolLookup library;
    private final MethodHandle search;
    private final MethodHandle insert;

    NativeShim(Path file) {
        library = SymbolLookup.libraryLookup(file, Arena.global());
        search = function("peer_search", ADDRESS, JAVA_INT, ADDRESS);
        insert = function("peer_insert", ADDRESS, JAVA_INT);
    }

    /** Calls a function whose speed does not matter. Arguments are ints, booleans, paths or native segments. */
    void call(String name, Object... arguments) {
        try (Arena arena = Arena.ofConfined()) {
            Object[] values = Arrays.stream(arguments)
                    .map(argument -> switch (argument) {
                        case Path path -> arena.allocateFrom(path.toString());
                        case Boolean flag -> flag ? 1 : 0;
                        default -> argument;
                    })
                    .toArray();
            MemoryLayout[] layouts = Arrays.stream(values)
                    .map(value -> value instanceof Integer ? JAVA_INT : ADDRESS)
                    .toArray(MemoryLayout[]::new);
            check((MemorySegment) function(name, layouts).invokeWithArguments(values));
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    Engine.Searcher searcher(int dimension) {
        Arena arena = Arena.ofAuto();
        MemorySegment in = arena.allocate(JAVA_FLOAT, dimension);
        MemorySegment out = arena.allocate(JAVA_INT, MappedPoints.K);
        return (query, rows) -> {
            MemorySegment.copy(query, 0, in, JAVA_FLOAT, 0, dimension);
            out.fill((byte) -1);
            try {
                check((MemorySegment) search.invokeExact(in, MappedPoints.K, out));
            } catch (Throwable e) {
                throw failed(e);
            }
            MemorySegment.copy(out, JAVA_INT, 0, rows, 0, MappedPoints.K);
        };
    }

    void insert(int row, float[] vector) {
        try (Arena arena = Arena.ofConfined()) {
            check((MemorySegment) insert.invokeExact(arena.allocateFrom(JAVA_FLOAT, vector), row));
        } catch (Throwable e) {
            throw failed(e);
        }
    }

    private MethodHandle function(String name, MemoryLayout... arguments) {
        return Linker.nativeLinker()
                .downcallHandle(library.findOrThrow(name), FunctionDescriptor.of(ADDRESS, arguments));
    }

    private static void check(MemorySegment failure) {
        if (failure.address() != 0) {
            throw new IllegalStateException(failure.reinterpret(Long.MAX_VALUE).getString(0));
        }
    }

    private static RuntimeException failed(Throwable cause) {
        return cause instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(cause);
    }
}
