package io.hakes.transfer;

import picocli.CommandLine;

/** Reads {@code --tenant}. An empty one is most often a script's variable that was never set. */
final class TenantName implements CommandLine.ITypeConverter<String> {
    @Override
    public String convert(String value) {
        if (value.isEmpty()) {
            throw new CommandLine.TypeConversionException("a tenant cannot be empty");
        }
        return value;
    }
}
