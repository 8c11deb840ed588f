// Writes the Unicode tables of src/pattern/unicode/ from the running JDK, so that they are exactly Java's.
// Run from the project's root, with JDK 25:  java scripts/jdk/UnicodeTables.java

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

public class UnicodeTables {
    public static void main(String[] args) throws IOException {
        Path folder = Path.of("src/pattern/unicode");
        Files.write(folder.resolve("categories.bin"), categories());
        Files.write(folder.resolve("cases.bin"), cases());
    }

    /** For each run of code points in one general category: its length, then the category. */
    static byte[] categories() {
        var out = new ByteArrayOutputStream();
        for (int start = 0, end = 0; start <= Character.MAX_CODE_POINT; start = end) {
            while (end <= Character.MAX_CODE_POINT && Character.getType(end) == Character.getType(start)) end++;
            write(out, end - start);
            write(out, Character.getType(start));
        }
        return out.toByteArray();
    }

    /** For each code point that a case mapping changes: its distance from the last, then its two mappings. */
    static byte[] cases() {
        var out = new ByteArrayOutputStream();
        for (int point = 0, last = 0; point <= Character.MAX_CODE_POINT; point++) {
            int upper = Character.toUpperCase(point);
            int folded = Character.toLowerCase(upper);
            if (upper == point && folded == point) continue;
            write(out, point - last);
            write(out, zigzag(upper - point));
            write(out, zigzag(folded - point));
            last = point;
        }
        return out.toByteArray();
    }

    static int zigzag(int number) {
        return (number << 1) ^ (number >> 31);
    }

    /** LEB128. */
    static void write(ByteArrayOutputStream out, int number) {
        for (; number >= 0x80; number >>= 7) out.write(number & 0x7f | 0x80);
        out.write(number);
    }
}
