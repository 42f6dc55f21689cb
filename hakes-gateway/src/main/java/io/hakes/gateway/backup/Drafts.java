package io.hakes.gateway.backup;

import io.hakes.core.collection.CollectionState;
import io.hakes.core.log.Append;
import io.hakes.core.member.Member;
import io.hakes.core.member.Presence;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.route.Directory;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Collections that are being restored. One gets its name, by one change of the catalog, only when it is whole; any
 * other is dropped, by its own gateway or, if that has died, by the first to notice.
 */
public final class Drafts {
    private static final Logger LOG = LoggerFactory.getLogger(Drafts.class);

    private final Directory directory;
    private final Presence presence;
    private final Set<String> ours = ConcurrentHashMap.newKeySet();

    Drafts(Directory directory, Presence presence) {
        this.directory = directory;
        this.presence = presence;
    }

    /** Creates the collection out of sight, runs {@code fill}, and names it. Blocks. */
    void create(CollectionState state, Filler fill) throws IOException {
        String id = state.id();
        ours.add(id);
        try {
            // In this order, so that no gateway finds a draft without an owner, and no crash leaves a log unlisted.
            presence.refresh()
                    .then(directory.changeCatalog(catalog -> catalog.withDraft(state.name(), id, presence.id())))
                    .then(directory.append(Append.create(state)))
                    .block();
            fill.run();
            JobContext.patiently(directory.changeCatalog(catalog -> catalog.withDraftNamed(state.name(), id)))
                    .block();
        } finally {
            ours.remove(id);
            drop(id).doOnError(e -> LOG.debug("The draft is left to the next sweep", e))
                    .onErrorComplete()
                    .block();
        }
    }

    /** Drops the drafts that nobody fills: their gateway has lost its lease, or is this one and has given up. */
    public void sweep() {
        Map<String, String> drafts =
                directory.catalog().blockOptional().orElseThrow().drafts();
        if (drafts.isEmpty()) {
            return;
        }
        List<Member> members = presence.refresh().blockOptional().orElseThrow();
        drafts.forEach((id, owner) -> {
            boolean owned = owner.equals(presence.id()) ? ours.contains(id) : !presence.isGone(owner, members);
            if (!owned) {
                drop(id).block();
            }
        });
    }

    /** Does nothing to a draft that has been named. Workers delete their copies as they notice. */
    private Mono<Void> drop(String id) {
        return directory
                .changeCatalog(catalog -> catalog.withoutDraft(id))
                .flatMap(after -> after.dropped().contains(id) ? directory.dropLog(id) : Mono.empty());
    }

    @FunctionalInterface
    interface Filler {
        void run() throws IOException;
    }
}
