// The mission of fly.py.
import java.net.*;
import java.nio.*;

public class Fly {
  static volatile int altitudeMm, state;

  static void send(DatagramSocket socket, int port, String text) throws Exception {
    socket.send(new DatagramPacket(text.getBytes(), text.length(), InetAddress.getByName(System.getenv("ARDRONE_HOST")), port));
  }

  static void readNavdata(DatagramSocket link) {
    try (link) {
      link.setSoTimeout(1000);
      while (true) {
        var packet = new DatagramPacket(new byte[4096], 4096);
        link.receive(packet);
        var bytes = ByteBuffer.wrap(packet.getData()).order(ByteOrder.LITTLE_ENDIAN);
        state = bytes.getInt(4);
        if (packet.getLength() > 44) altitudeMm = bytes.getInt(40);
      }
    } catch (Exception error) {
      throw new RuntimeException(error);
    }
  }

  public static void main(String[] arguments) throws Exception {
    // From the reader, this would race with the first command.
    var link = new DatagramSocket();
    send(link, 5554, "\1\0\0\0");
    var reader = new Thread(() -> readNavdata(link));
    reader.setDaemon(true);
    reader.start();
    var commands = new DatagramSocket();
    send(commands, 5556, "AT*CONFIG=1,\"general:navdata_demo\",\"TRUE\"\r");
    double length = Double.parseDouble(arguments[0]), now;
    long start = System.nanoTime();
    for (int number = 1; (now = (System.nanoTime() - start) / 1e9) < length; number += 3) {
      float pitch = now > 11 && now < 13 ? -0.1f : 0, yaw = now > 8 && now < 11 ? 0.3f : 0;
      float gaz = now > 6 ? Math.min(0.5f, (1200 - altitudeMm) / 1000f) : 0;
      String text = String.format("AT*REF=%d,%d\rAT*PCMD=%d,%d,0,%d,%d,%d\r", number + 1, now < length - 5 ? 290718208 : 290717696,
          number + 2, pitch != 0 ? 1 : 0, Float.floatToIntBits(pitch), Float.floatToIntBits(gaz), Float.floatToIntBits(yaw));
      if ((state & 64) != 0) text += "AT*CTRL=" + (number + 3) + ",5,0\r";
      send(commands, 5556, text);
      Thread.sleep(30);
    }
    System.out.println("altitude " + altitudeMm + " mm");
  }
}
