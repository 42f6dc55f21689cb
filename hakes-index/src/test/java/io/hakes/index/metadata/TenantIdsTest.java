package io.hakes.index.metadata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.hakes.index.Seeds;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TenantIdsTest {

    @Test
    void noTenantsPrefixStartsAnothersAndTheirOrderIsThatOfTheNames() {
        Random random = Seeds.random(19);
        Supplier<String> text = () -> random.ints(1 + random.nextInt(4), 0, 4)
                .mapToObj(i -> "\0\1\2a".substring(i, i + 1))
                .collect(Collectors.joining());
        for (int i = 0; i < 5000; i++) {
            String one = text.get();
            String other = text.get();
            String id = text.get();
            String stored = TenantIds.prefixOf(one) + id;

            assertThat(TenantIds.tenantOf(stored)).isEqualTo(one);
            assertThat(TenantIds.ownId(stored)).isEqualTo(id);
            assertThat(stored.startsWith(TenantIds.prefixOf(other))).isEqualTo(one.equals(other));
            assertThat(Integer.signum(TenantIds.prefixOf(one).compareTo(TenantIds.prefixOf(other))))
                    .isEqualTo(Integer.signum(one.compareTo(other)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "\0id", "a\1\0id", "a\1z\0id"})
    void anIdThatNoTenantCouldHaveIsRefused(String id) {
        assertThatIllegalArgumentException().isThrownBy(() -> TenantIds.tenantOf(id));
    }
}
