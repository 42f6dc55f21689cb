package io.hakes.index.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The check itself must tell a break from an addition. Each interface here stands for a release of the same one. */
public class SurfaceTest {
    public interface First {
        String find(@Nullable String id);
    }

    public interface Grown {
        default String find(@Nullable String id) {
            return "";
        }

        default @Nullable String last() {
            return null;
        }
    }

    public interface Stricter {
        @Nullable
        String find(String id);

        void close();
    }

    public interface Throwing {
        String find(@Nullable String id) throws IOException;
    }

    @Test
    void moreOffersAndFewerDemandsBreakNothing() throws Exception {
        assertThat(breaksOf(Grown.class)).isEmpty();
    }

    @Test
    void aNewDemandOrALostOfferIsABreak() throws Exception {
        assertThat(breaksOf(Stricter.class))
                .containsExactlyInAnyOrder(
                        "gone or changed: T.find(String): takes null as argument 1",
                        "new demand: T.find(String): demands a check for null",
                        "new demand: T: demands an implementation of close()");
        assertThat(breaksOf(Throwing.class)).containsExactly("gone or changed: T.find(String): public String");
    }

    private static List<String> breaksOf(Class<?> later) throws ReflectiveOperationException {
        List<String> baseline = renamed(JavaSurface.of(First.class).lines(), First.class, later.getCanonicalName());
        return renamed(JavaSurface.of(later).breaks(baseline), later, "T");
    }

    private static List<String> renamed(List<String> lines, Class<?> type, String name) {
        return lines.stream()
                .map(line -> line.replace(type.getCanonicalName(), name))
                .toList();
    }
}
