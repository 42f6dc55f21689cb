package io.hakes.bench.faults;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.RedisServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.springframework.util.FileSystemUtils;

/**
 * Faults of Redis other than a kill or a pause. The writers are stopped at the instant when it loses data, so that the
 * runner knows exactly which writes are lost. They start again before the system has noticed.
 */
final class RedisFaults {
    private final FaultContext context;
    private final RedisServers redis;
    private final ClientLoad load;

    RedisFaults(FaultContext context) {
        this.context = context;
        redis = context.deployment().redis();
        load = context.load();
    }

    InjectedFault outOfMemory() throws IOException {
        redis.execute("CONFIG SET maxmemory 1");
        return new InjectedFault("Redis", context.outageDuration(), () -> {
            Await.until(
                    "a write is refused for want of memory",
                    () -> context.admin().probeWrite(context.admin().gateway()).contains("OOM"));
            redis.execute("CONFIG SET maxmemory 0");
        });
    }

    InjectedFault flush() throws IOException {
        DataLossRecovery recovery = DataLossRecovery.prepare(context);
        redis.execute("FLUSHALL");
        load.startWriting();
        return new InjectedFault("Redis", Duration.ZERO, recovery::afterFlush);
    }

    InjectedFault olderLog() throws IOException {
        Path older = context.deployment().folder().resolve("redis-older");
        return loseLastWrites(() -> FileSystemUtils.copyRecursively(redis.data(), older), () -> {
            redis.kill();
            FileSystemUtils.deleteRecursively(redis.data());
            Files.move(older, redis.data());
            redis.start();
        });
    }

    /** Promotes a replica that has everything. */
    InjectedFault failOver() throws IOException {
        load.finishWriting();
        redis.awaitReplica();
        boolean frozen = context.oneIn(2);
        if (frozen) {
            redis.signal("STOP");
        } else {
            redis.kill();
        }
        load.startWriting();
        return new InjectedFault(frozen ? "a frozen master" : "a dead master", context.shortDelay(), () -> {
            redis.failOver();
            context.admin().awaitWrites();
            redis.replaceReplica();
        });
    }

    InjectedFault failOverWithLoss() throws IOException {
        return loseLastWrites(
                () -> {
                    redis.awaitReplica();
                    redis.detachReplica();
                },
                () -> {
                    redis.kill();
                    redis.failOver();
                    redis.replaceReplica();
                });
    }

    /** Takes Redis back to where it was at {@code mark}. Sometimes the checkpoints have gone past that. */
    private InjectedFault loseLastWrites(IoAction mark, IoAction goBack) throws IOException {
        context.admin().run(AdminClient.CHECKPOINT);
        List<Integer> kept = load.finishWriting();
        mark.run();
        load.startWriting();
        Await.sleep(context.shortDelay());
        context.admin().awaitWrites();
        boolean checkpointed = context.oneIn(3);
        if (checkpointed) {
            context.admin().run(AdminClient.CHECKPOINT);
        }
        DataLossRecovery recovery = DataLossRecovery.prepare(context);
        goBack.run();
        load.startWriting();
        return new InjectedFault(
                checkpointed ? "writes that were checkpointed" : "the last writes",
                Duration.ZERO,
                () -> recovery.afterLossOfWrites(kept));
    }
}
