<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    io.dotmatrix1.Display:

    A row of modules, at /io/dotmatrix1/displays/NAME.

    Calls from one connection take effect in the order sent, and return without waiting for
    hardware. A rejected call changes nothing, and fails with InvalidArgs, LimitsExceeded or
    NotSupported from org.freedesktop.DBus.Error. Property changes emit PropertiesChanged, and
    rapid ones may be merged.

    A frame has Characters times Rows bytes: cells from left to right, and each cell's rows
    from top to bottom. Bit 0 is the right dot, and bit CellColumns - 1 the left one. No higher
    bit is set.

    Clients must tolerate states, reasons and dictionary keys that they do not know.
  -->
  <interface name="io.dotmatrix1.Display">
    <!-- SetText: Sets the Text property. -->
    <method name="SetText">
      <arg name="text" type="s" direction="in"/>
    </method>

    <!-- SetBrightness: Sets the Brightness property. -->
    <method name="SetBrightness">
      <arg name="percent" type="d" direction="in"/>
    </method>

    <!-- SetBlink: Sets the Blink property. -->
    <method name="SetBlink">
      <arg name="blink" type="b" direction="in"/>
    </method>

    <!-- SetProperties: Sets writable properties by name: all of them, or none if one is rejected. -->
    <method name="SetProperties">
      <arg name="properties" type="a{sv}" direction="in"/>
    </method>

    <!-- Clear: Empties the resting text or frame. Messages stay. -->
    <method name="Clear"/>

    <!-- SetFrame: Makes a frame the resting content, and empties Text. Not on a PLCD558x. -->
    <method name="SetFrame">
      <arg name="frame" type="ay" direction="in"/>
    </method>

    <!--
      GetFrame:

      Returns the current frame, ignoring upside-down. It reflects scrolling, transitions, blinking
      and the lamp test, but not power or brightness.
      A PLCD558x is drawn with the built-in font.
    -->
    <method name="GetFrame">
      <arg name="frame" type="ay" direction="out"/>
    </method>

    <!--
      GetShownText:

      Returns the character at the left edge of each cell, with spaces for empty cells, bars and
      frames. If Continuous is true, returns the characters whose left edge is in view, with a space
      between messages. Transitions, blinking, the lamp test and power make no difference.
    -->
    <method name="GetShownText">
      <arg name="text" type="s" direction="out"/>
    </method>

    <!--
      DefineGlyph:
      @character: One user-perceived character.
      @rows: One byte for each dot row, as in a frame. An empty array removes the override.

      Overrides a character's glyph on this display, including in text that is already showing.
      A display holds at most 256 such glyphs. Not supported on a PLCD558x.
    -->
    <method name="DefineGlyph">
      <arg name="character" type="s" direction="in"/>
      <arg name="rows" type="ay" direction="in"/>
    </method>

    <!--
      Post:
      @key: At most 64 bytes. A message with the same key is replaced: it keeps its place in the
        rotation, and its timeout starts again.
      @text: At most 4096 bytes.
      @options: Any of these. A number may have any numeric type that holds its value.

        priority (i, 0): in each cell, the highest priority shows. Messages with the same priority
          and zone take turns.
        order (i, 0): position in the rotation, lowest first. Ties go to the message posted first.
        timeout (u, 0): the message expires after this many ms, even if never shown; 0 is never.
        dwell (u, 3000): turn length in ms. A turn lasts at least one whole scroll, and at least
          100 ms.
        repeat (u, 0): the message ends after this many turns; 0 is never.
        until-disconnect (b, false): the message ends when its sender leaves the bus.
        start (u, 0), width (u, the rest): the zone, which is the cells that the message occupies.
        frame (ay): dots for those cells, in place of the text.
        brightness (d): the whole display's brightness while this is the highest-priority visible
          message. Overrides BrightnessLimit.
        blink (b, false), blink-characters (au, none): like the properties.
        progress (d): a bar to the right of the text, filled from 0 to 100. Not with frame.
        align (s), scroll (s), scroll-step (s), scroll-speed (d), scroll-restart (s),
          transition (s): the display's by default.

      Adds a message, which covers the resting content. A display holds at most 256 messages.
    -->
    <method name="Post">
      <arg name="key" type="s" direction="in"/>
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Withdraw: Removes a message. An unknown key is not an error. -->
    <method name="Withdraw">
      <arg name="key" type="s" direction="in"/>
    </method>

    <!--
      ListMessages:

      Returns the messages in order of first posting, each with key (s), text (s), visible (b) and its
      options. Options that have no default of their own appear only if they were given.
    -->
    <method name="ListMessages">
      <arg name="messages" type="aa{sv}" direction="out"/>
    </method>

    <!--
      Flush:

      Returns once all earlier changes have been sent to the modules, and their transitions have
      ended or been superseded.
      Fails with io.dotmatrix1.Error.Hardware if the display has failed, or fails meanwhile.
    -->
    <method name="Flush"/>

    <!-- Refresh: Resends all content and settings to the modules, without clearing them. -->
    <method name="Refresh"/>

    <!--
      Watch:

      Sends FrameChanged to the caller from now on; call GetFrame afterwards for the first
      frame. A watcher is paused once it has been sent 4 MiB without either answering the
      daemon's Peer.Ping or calling Watch again.
    -->
    <method name="Watch"/>

    <!-- Unwatch: Stops FrameChanged for the caller. Leaving the bus does so too. -->
    <method name="Unwatch"/>

    <!--
      GetStatistics:

      Counts since the display was added: updates (changes accepted), frames (writes that sent
      anything, refreshes included), bytes (in those writes), errors (failed attempts) and
      recoveries.
    -->
    <method name="GetStatistics">
      <arg name="statistics" type="a{st}" direction="out"/>
    </method>

    <!--
      MessageEnded:
      @reason: withdrawn, expired, finished, disconnected, or removed by a reload.
    -->
    <signal name="MessageEnded">
      <arg name="key" type="s"/>
      <arg name="reason" type="s"/>
    </signal>

    <!--
      MessageReplaced:
      @sender: The unique bus name of the client that posted the replacement.

      A client has replaced a message that another client had posted.
    -->
    <signal name="MessageReplaced">
      <arg name="key" type="s"/>
      <arg name="sender" type="s"/>
    </signal>

    <!-- FrameChanged: The new frame and EffectiveBrightness. Sent to watchers only. -->
    <signal name="FrameChanged">
      <arg name="frame" type="ay"/>
      <arg name="brightness" type="d"/>
    </signal>

    <!-- Text: The resting text, shown where no message covers it. Plain text, at most 4096 bytes. -->
    <property name="Text" type="s" access="readwrite"/>
    <!-- BlinkPeriod: One on-off cycle in ms, from 100 to 10000. Only 500 on a PLCD558x. -->
    <property name="BlinkPeriod" type="u" access="readwrite"/>
    <!-- Powered: False powers the modules down and keeps the content. -->
    <property name="Powered" type="b" access="readwrite"/>
    <!-- LampTest: Lights every dot at a level that is safe for the part, capped by MaxBrightness and
         BrightnessLimit. A PLCD558x cannot dim its test, which is then rejected or suspended. -->
    <property name="LampTest" type="b" access="readwrite"/>
    <!-- Blink: Whether the resting content blinks. -->
    <property name="Blink" type="b" access="readwrite"/>
    <!-- BlinkCharacters: The cells of Text that blink, counted from 0; its characters if Continuous is
         true. They scroll with it. -->
    <property name="BlinkCharacters" type="au" access="readwrite"/>
    <!-- Brightness: The requested percentage, 0 to 100. The nearest level is used; only 0 is dark. -->
    <property name="Brightness" type="d" access="readwrite"/>
    <!-- Align: left, center or right, for text that fits. -->
    <property name="Align" type="s" access="readwrite"/>
    <!-- Scroll: loop, bounce or off, for text that does not fit. -->
    <property name="Scroll" type="s" access="readwrite"/>
    <!-- ScrollStep: character or column. Only character on a PLCD558x. -->
    <property name="ScrollStep" type="s" access="readwrite"/>
    <!-- ScrollSpeed: Characters a second, from 0.1 to 50. -->
    <property name="ScrollSpeed" type="d" access="readwrite"/>
    <!-- ScrollRestart: auto, always or never: when a new text restarts scrolling. -->
    <property name="ScrollRestart" type="s" access="readwrite"/>
    <!-- Transition: none, roll or slide: animates new content. Only none on a PLCD558x. -->
    <property name="Transition" type="s" access="readwrite"/>

    <!-- Name: As in the configuration. -->
    <property name="Name" type="s" access="read"/>
    <!-- Parts: Each module's part number. -->
    <property name="Parts" type="as" access="read"/>
    <!-- Characters: The number of cells in the display. -->
    <property name="Characters" type="u" access="read"/>
    <!-- Rows: The number of dot rows in a cell. -->
    <property name="Rows" type="u" access="read"/>
    <!-- CellColumns: The number of dot columns in a cell. -->
    <property name="CellColumns" type="u" access="read"/>
    <!-- Continuous: Whether the cells are whole modules with no gap between them, so that text runs
         across them in a proportional font. -->
    <property name="Continuous" type="b" access="read"/>
    <!-- Colors: Each module's colour, as #rrggbb. -->
    <property name="Colors" type="as" access="read"/>
    <!-- BrightnessLevels: The hardware's levels above 0, ascending. -->
    <property name="BrightnessLevels" type="ad" access="read"/>
    <!-- MaxBrightness: The configured max-brightness. -->
    <property name="MaxBrightness" type="d" access="read"/>
    <!-- Emulated: Whether the modules are emulated. -->
    <property name="Emulated" type="b" access="read"/>
    <!-- Showing: The whole texts of what is in view, from the left, joined by spaces and cut at 256
         bytes. Scrolling and blinking do not change it. -->
    <property name="Showing" type="s" access="read"/>
    <!-- EffectiveBrightness: The level in use, or 0 while the display is dark. -->
    <property name="EffectiveBrightness" type="d" access="read"/>
    <!-- BrightnessLimit: What the schedule and the light sensor allow now, or 100. -->
    <property name="BrightnessLimit" type="d" access="read"/>
    <!-- BrightnessLimitCause: dim-schedule or light-sensor, or empty while the limit is 100. -->
    <property name="BrightnessLimitCause" type="s" access="read"/>
    <!-- LightSensorError: Why the light sensor is not working, or empty. -->
    <property name="LightSensorError" type="s" access="read"/>
    <!-- State: starting, ok or failed. A failed display still accepts calls. -->
    <property name="State" type="s" access="read"/>
    <!-- Error: Why the display has failed, or empty. -->
    <property name="Error" type="s" access="read"/>
  </interface>
</node>
