package io.hakes.core.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.file.FileRegistry;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RollbackDetectingRegistryTest {
    private Registry stored;
    private Registry ours;

    @BeforeEach
    void loseAnAcknowledgedChange(@TempDir Path folder) throws IOException {
        stored = new FileRegistry(folder);
        ours = new RollbackDetectingRegistry(stored);
        write(ours, 0, "ours");
        assertThat(ours.read("catalog").block().content()).asString(UTF_8).isEqualTo("ours");
        stored.delete("catalog").block();
    }

    @Test
    void aLossIsNotForgottenWhenOthersWriteOn() {
        assertRefused("went to 0");
        write(stored, 0, "theirs");
        write(stored, 1, "theirs again");
        assertRefused("went to 0");
    }

    @Test
    void anotherChangeWithTheSameVersionIsALoss() {
        write(stored, 0, "theirs");
        assertRefused("replaced by another");
    }

    private void assertRefused(String reason) {
        assertThatThrownBy(() -> ours.read("catalog").block()).hasMessageContainingAll("has lost acknowledged", reason);
    }

    private static void write(Registry registry, long version, String content) {
        assertThat(registry.replace("catalog", version, content.getBytes(UTF_8)).block())
                .isTrue();
    }
}
