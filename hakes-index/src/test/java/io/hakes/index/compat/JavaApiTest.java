package io.hakes.index.compat;

import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class JavaApiTest {
    @Test
    void theExportedPackagesKeepTheirPromises() throws Exception {
        byte[] module = Files.readAllBytes(JavaSurface.CLASSES.resolve("module-info.class"));
        List<String> exported = ModuleDescriptor.read(ByteBuffer.wrap(module)).exports().stream()
                .filter(export -> !export.isQualified())
                .map(ModuleDescriptor.Exports::source)
                .toList();
        JavaSurface.of(exported::contains).check("java-index.txt");
    }
}
