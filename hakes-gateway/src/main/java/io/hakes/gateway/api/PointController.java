package io.hakes.gateway.api;

import io.hakes.core.stage.Include;
import io.hakes.core.stage.StoredPoint;
import io.hakes.gateway.admission.Admission;
import io.hakes.gateway.read.Reader;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.write.Point;
import io.hakes.gateway.write.Writer;
import io.hakes.index.metadata.Filter;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.search.ScrollPosition;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Writes points, and reads them other than by similarity. */
@RestController
@RequestMapping("/v1/collections/{name}/points")
final class PointController {
    private final Directory directory;
    private final Writer writer;
    private final Reader reader;
    private final Checks checks;

    record Upserted(int upserted, long sequence) {}

    record Written(long sequence) {}

    record Points(List<PointView> points) {}

    record Page(List<PointView> points, @Nullable String nextCursor) {}

    record Counted(long count) {}

    PointController(Directory directory, Writer writer, Reader reader, Checks checks) {
        this.directory = directory;
        this.writer = writer;
        this.reader = reader;
        this.checks = checks;
    }

    @PostMapping
    Mono<Upserted> upsert(@PathVariable String name, @RequestBody PointRequests.Upsert request) {
        return directory.write(name, head -> {
            List<Point> points = request.check(head.state().settings(), checks.limits());
            return writer.upsert(head, points).map(sequence -> new Upserted(points.size(), sequence));
        });
    }

    @PostMapping("/update")
    Mono<Written> update(@PathVariable String name, @RequestBody PointRequests.Update request) {
        Map<String, MetadataPatch> patches = request.check(checks.limits());
        return directory.write(name, head -> writer.update(head, patches)).map(Written::new);
    }

    @PostMapping("/delete")
    Mono<Written> delete(@PathVariable String name, @RequestBody PointRequests.Delete request) {
        if ((request.ids() == null) == (request.filter() == null)) {
            throw Checks.invalid("give exactly one of ids and filter");
        }
        if (request.ids() != null) {
            List<String> ids = PointRequests.ids(request.ids());
            return directory.write(name, head -> writer.delete(head, ids)).map(Written::new);
        }
        Filter filter = checks.filter("", request.filter());
        if (filter == null) {
            throw Checks.invalid(
                    "filter has no condition, so it would delete every point; to do that, drop the collection");
        }
        return directory.write(name, head -> writer.delete(head, filter)).map(Written::new);
    }

    @PostMapping("/get")
    Mono<Points> get(@PathVariable String name, @RequestBody PointRequests.Get request) {
        List<String> ids = PointRequests.ids(request.ids());
        Include include = Part.include("include", request.include(), Include.EVERYTHING);
        return directory
                .read(name, request.options(false), route -> reader.get(route, ids, include))
                .flatMap(found -> {
                    List<StoredPoint> points = ids.stream()
                            .map(found::get)
                            .filter(Objects::nonNull)
                            .toList();
                    // An id that is asked for twice is answered twice.
                    StoredPoint.checkAnswerSize(
                            points.stream().mapToLong(StoredPoint::bytes).sum(),
                            checks.limits().answer().toBytes());
                    return Admission.hold(
                            new Points(points.stream().map(PointView::of).toList()), points);
                });
    }

    @PostMapping("/scroll")
    Mono<Page> scroll(@PathVariable String name, @RequestBody PointRequests.Scroll request) {
        Filter filter = checks.filter("", request.filter());
        int limit = request.pageSize(checks.limits());
        Include include = Part.include("include", request.include(), Part.WITHOUT_VECTOR);
        return directory.read(name, request.options(false), route -> {
            String collection = route.state().id();
            return reader.scroll(route, filter, Cursor.decode(collection, request.cursor()), limit, include)
                    .flatMap(page -> Admission.hold(page, page.points()))
                    .map(page -> new Page(
                            page.points().stream().map(PointView::of).toList(),
                            page.next() instanceof ScrollPosition next ? Cursor.encode(collection, next) : null));
        });
    }

    @PostMapping("/count")
    Mono<Counted> count(@PathVariable String name, @RequestBody PointRequests.Count request) {
        Filter filter = checks.filter("", request.filter());
        return directory
                .read(name, request.options(false), route -> reader.count(route, filter))
                .map(Counted::new);
    }
}
