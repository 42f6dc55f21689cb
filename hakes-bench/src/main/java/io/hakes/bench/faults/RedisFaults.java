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
 * What befalls Redis, short of dying. The writers are stopped for the instant at which it loses data, so that the
 * runner knows exactly which writes that takes, and they start again before the system has noticed.
 */
final class RedisFaults {
    private final Scene scene;
    private final RedisServers redis;
    private final Load load;

    RedisFaults(Scene scene) {
        this.scene = scene;
        redis = scene.rig().redis();
        load = scene.load();
    }

    Injury outOfMemory() throws IOException {
        redis.order("CONFIG SET maxmemory 1");
        return new Injury("Redis", scene.outage(), () -> {
            Await.until(
                    "a write is refused for want of memory",
                    () -> Operator.probe(scene.operator().gateway()).says("OOM"));
            redis.order("CONFIG SET maxmemory 0");
        });
    }

    Injury flush() throws IOException {
        Recovery recovery = Recovery.prepare(scene);
        redis.order("FLUSHALL");
        load.startWriting();
        return new Injury("Redis", Duration.ZERO, recovery::afterFlush);
    }

    Injury olderLog() throws IOException {
        Path older = scene.rig().folder().resolve("redis-older");
        return loseLastWrites(() -> FileSystemUtils.copyRecursively(redis.data(), older), () -> {
            redis.kill();
            FileSystemUtils.deleteRecursively(redis.data());
            Files.move(older, redis.data());
            redis.start();
        });
    }

    /** Promotes a replica that has everything. */
    Injury failOver() throws IOException {
        load.finishWriting();
        redis.awaitReplica();
        boolean frozen = scene.oneIn(2);
        if (frozen) {
            redis.signal("STOP");
        } else {
            redis.kill();
        }
        load.startWriting();
        return new Injury(frozen ? "a frozen master" : "a dead master", scene.moment(), () -> {
            redis.failOver();
            scene.operator().awaitWrites();
            redis.replaceReplica();
        });
    }

    Injury failOverWithLoss() throws IOException {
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
    private Injury loseLastWrites(Step mark, Step goBack) throws IOException {
        scene.operator().run(Operator.CHECKPOINT);
        List<Integer> kept = load.finishWriting();
        mark.run();
        load.startWriting();
        Await.sleep(scene.moment());
        scene.operator().awaitWrites();
        boolean checkpointed = scene.oneIn(3);
        if (checkpointed) {
            scene.operator().run(Operator.CHECKPOINT);
        }
        Recovery recovery = Recovery.prepare(scene);
        goBack.run();
        load.startWriting();
        return new Injury(
                checkpointed ? "writes that were checkpointed" : "the last writes",
                Duration.ZERO,
                () -> recovery.afterLossOfWrites(kept));
    }
}
