package io.hakes.client;

import static io.hakes.client.Filter.where;
import static io.hakes.client.harness.Shared.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.hakes.client.harness.Relay;
import io.hakes.client.harness.Shared;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

class TenantTest {
    private final HakesCollection notes = Shared.newMultiTenantCollection(1, Metric.L2);
    private final HakesCollection acme = notes.tenant("acme");
    private final HakesCollection other = notes.tenant("a \"b\"/ü&");

    @Test
    void everyCallOfAViewHasOnlyItsTenantsPoints() {
        List<Point> untouched =
                List.of(Point.of("a", 5).with("kind", "x"), Point.of("b", 6).with("kind", "x"));
        other.upsert(untouched);

        acme.upsert(Point.of("a", 1).with("kind", "x"));
        acme.upsertAll(List.of(Point.of("b", 2).with("kind", "y"), Point.of("c", 3)));
        acme.upsertEncoded(List.of(EncodedPoint.of(Point.of("d", 4))));
        assertThat(acme.replace(where("kind").eq("x"), List.of(Point.of("e", 9)))
                        .affected())
                .isOne();
        acme.updateMetadata(Map.of("b", Map.of("kind", "z")));
        assertThat(acme.updateMetadata(where("kind").exists(), Map.of("seen", true))
                        .affected())
                .isOne();
        acme.delete(List.of("a", "c"));
        assertThat(acme.deleteAndCount(where("kind").eq("x")).affected()).isZero();

        HakesCollection strong = acme.withConsistency(Consistency.STRONG).withMinSequence(1);
        assertThat(strong.count()).isEqualTo(3);
        assertThat(acme.get(List.of("a", "b")))
                .containsExactly(Point.of("b", 2).with("kind", "z").with("seen", true));
        assertThat(acme.scroll(Scroll.all().pageSize(1)))
                .extracting(Point::id)
                .containsExactlyInAnyOrder("b", "d", "e");
        assertThat(acme.facets(Facet.of("kind"))).containsExactly(new FacetValue("z", 1));
        assertThat(acme.search(Search.near(5))).extracting(Hit::id).containsExactly("d", "b", "e");
        assertThat(acme.searchAll(List.of(Search.near(6).k(1))).getFirst())
                .extracting(Hit::id)
                .containsExactly("d");
        assertThat(other.get(List.of("a", "b", "d"))).isEqualTo(untouched);
        assertFails(notes::count, "invalid_request", "tenant");
    }

    @Test
    void tenantsAreListedPageByPageAndErased() {
        acme.upsert(Point.of("a", 1), Point.of("b", 2));
        other.upsert(Point.of("a", 1));
        TenantCount first = new TenantCount("a \"b\"/ü&", 1);

        TenantPage page = notes.tenants(1, null);
        assertThat(page.tenants()).containsExactly(first);
        assertThat(notes.tenants(1, page.nextCursor()).tenants()).containsExactly(new TenantCount("acme", 2));
        assertThat(notes.run(JobSpec.erase("acme").retiredNodes(List.of())).result())
                .containsEntry("deleted", 2L);
        assertThat(notes.tenants()).containsExactly(first);
        assertThat(notes.info().multiTenant()).isTrue();
    }

    @Test
    void theListOfTenantsFollowsItsCursors() {
        acme.upsert(Point.of("a", 1));
        other.upsert(Point.of("a", 1));
        TenantPage first = notes.tenants(1, null);
        try (Relay relay = new Relay()) {
            relay.next(Relay.answer(200, new String(Json.write(first), UTF_8)));
            HakesClient relayed = Shared.client(relay.url()).build();
            List<TenantCount> all = List.of(first.tenants().getFirst(), new TenantCount("acme", 1));
            assertThat(relayed.collection(notes.name()).tenants()).isEqualTo(all);
            relay.next(Relay.answer(200, new String(Json.write(first), UTF_8)));
            assertThat(relayed.reactive().collection(notes.name()).tenants().toIterable())
                    .containsExactlyElementsOf(all);
        }
    }

    @Test
    void aViewRefusesWhatWouldReachOtherTenants() {
        other.upsert(Point.of("a", 1));
        List<Runnable> calls = List.of(
                acme::drop,
                acme::tenants,
                acme::openBackup,
                () -> acme.setTtl(Duration.ofSeconds(1)),
                () -> acme.run(JobSpec.erase()),
                () -> acme.activate(1));
        calls.forEach(call ->
                assertThatIllegalStateException().isThrownBy(call::run).withMessageContaining("one tenant's view"));
        assertThatNullPointerException().isThrownBy(() -> notes.tenant(null));
        assertThatNullPointerException().isThrownBy(() -> JobSpec.erase(null));
        assertThat(other.count()).isOne();
    }

    @Test
    void aBulkUpsertLeavesRoomForTheTenantInEachRequest() {
        try (Relay relay = new Relay()) {
            ReactiveHakesCollection view = Shared.client(relay.url())
                    .batch(1000, 600)
                    .build()
                    .reactive()
                    .collection(notes.name())
                    .tenant("t".repeat(300));
            assertThat(view.upsertAll(Flux.fromIterable(Shared.points(40, 1)))
                            .then(view.count())
                            .block())
                    .isEqualTo(40);
            assertThat(relay.requests()).allMatch(request -> request.body().length <= 600);
        }
    }
}
