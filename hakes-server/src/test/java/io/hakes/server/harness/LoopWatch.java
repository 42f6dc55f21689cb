package io.hakes.server.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import reactor.blockhound.BlockHound;
import reactor.blockhound.BlockingMethod;
import reactor.core.scheduler.NonBlocking;

/**
 * Fails a test during which an event loop of this JVM sleeps, waits, or does blocking I/O. The loops are those of the
 * HTTP servers and clients, Lettuce's, and Reactor's parallel scheduler. A call is recorded and not made to throw,
 * since the servers would take that for a passing failure and try again.
 */
public final class LoopWatch implements BeforeEachCallback, AfterEachCallback {
    /** BlockHound needs it. The JVM warns of it, so the processes that tests start go without. */
    static final String FLAG = "-XX:+AllowRedefinitionToAddDeleteMethods";

    /** BlockHound knows the streams of {@code java.io}, and nothing of NIO's files or of looking up names. */
    private static final Map<String, Set<String>> ALSO_BLOCKING = Map.of(
            "sun.nio.ch.FileChannelImpl",
            Set.of("open", "read", "write", "force", "map", "truncate"),
            "java.nio.file.Files",
            Set.of(
                    "exists",
                    "isDirectory",
                    "readAttributes",
                    "newDirectoryStream",
                    "createDirectory",
                    "move",
                    "delete",
                    "deleteIfExists"),
            "java.net.Inet4AddressImpl",
            Set.of("lookupAllHostAddr"),
            "java.net.Inet6AddressImpl",
            Set.of("lookupAllHostAddr"));

    /** Calls under these frames are let pass. None of them is ours. */
    private static final List<String> HARMLESS = List.of(
            // A scheduler's thread with nothing to do.
            "java.util.concurrent.ThreadPoolExecutor.getTask",
            // Libraries guard a few instructions with these. Like a monitor, one parks only while another thread is in.
            "java.util.concurrent.locks.ReentrantLock.lock",
            "java.util.concurrent.locks.ReentrantReadWriteLock$ReadLock.lock",
            "java.util.concurrent.locks.ReentrantReadWriteLock$WriteLock.lock",
            "java.util.concurrent.locks.StampedLock.acquire",
            // Its first use waits for its thread to start.
            "io.netty.util.HashedWheelTimer.start",
            // The JVM reads each class once, on the thread that first needs it.
            "java.lang.ClassLoader.loadClass",
            // Random ids come from /dev/urandom, which never waits.
            "sun.security.provider.NativePRNG$RandomIO.",
            // Log lines are written at once, so that none is lost in a crash. A request that succeeds writes none.
            "ch.qos.logback.core.OutputStreamAppender.");

    private static final Set<String> FOUND = ConcurrentHashMap.newKeySet();
    private static volatile boolean watching;

    static {
        BlockHound.Builder hound = BlockHound.builder()
                .nonBlockingThreadPredicate(_ -> LoopWatch::isEventLoop)
                .blockingMethodCallback(LoopWatch::record);
        ALSO_BLOCKING.forEach((type, names) -> names.forEach(name -> mark(hound, type, name)));
        hound.install();
    }

    /** Returns the stack of each blocking call since the last look. */
    public static List<String> takeFindings() {
        List<String> findings = List.copyOf(FOUND);
        findings.forEach(FOUND::remove);
        return findings;
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        watching = true;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        watching = false;
        assertThat(takeFindings()).as("blocking calls on event loops").isEmpty();
    }

    private static boolean isEventLoop(Thread thread) {
        return thread instanceof NonBlocking
                || Stream.of("lettuce-nioEventLoop", "lettuce-epollEventLoop", "lettuce-kqueueEventLoop")
                        .anyMatch(thread.getName()::startsWith);
    }

    private static void record(BlockingMethod method) {
        // A spin is no wait.
        if (!watching || Set.of("onSpinWait", "yield0").contains(method.getName())) {
            return;
        }
        List<String> stack = Stream.of(new Throwable().getStackTrace())
                .map(frame -> frame.getClassName() + "." + frame.getMethodName() + ":" + frame.getLineNumber())
                .toList();
        if (stack.stream().noneMatch(frame -> HARMLESS.stream().anyMatch(frame::startsWith))) {
            FOUND.add(method + " on " + Thread.currentThread().getName()
                    + stack.stream().collect(Collectors.joining("\n\tat ", "\n\tat ", "\n")));
        }
    }

    private static void mark(BlockHound.Builder hound, String type, String name) {
        try {
            List<Method> methods = Stream.of(Class.forName(type).getDeclaredMethods())
                    .filter(method -> method.getName().equals(name) && !Modifier.isNative(method.getModifiers()))
                    .toList();
            assertThat(methods).as(type + "." + name).isNotEmpty();
            methods.forEach(method -> hound.markAsBlocking(
                    type,
                    name,
                    MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                            .toMethodDescriptorString()));
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }
}
