<node>
  <interface name="io.dotmatrix1.Manager">
    <method name="Reload">
    </method>
    <property name="Version" type="s" access="read"/>
  </interface>
  <interface name="io.dotmatrix1.Display">
    <method name="SetText">
      <arg name="text" type="s" direction="in"/>
    </method>
    <method name="SetBrightness">
      <arg name="percent" type="d" direction="in"/>
    </method>
    <method name="SetBlink">
      <arg name="blink" type="b" direction="in"/>
    </method>
    <method name="SetProperties">
      <arg name="properties" type="a{sv}" direction="in"/>
    </method>
    <method name="Clear">
    </method>
    <method name="SetFrame">
      <arg name="frame" type="ay" direction="in"/>
    </method>
    <method name="GetFrame">
      <arg name="frame" type="ay" direction="out"/>
    </method>
    <method name="GetShownText">
      <arg name="text" type="s" direction="out"/>
    </method>
    <method name="DefineGlyph">
      <arg name="character" type="s" direction="in"/>
      <arg name="rows" type="ay" direction="in"/>
    </method>
    <method name="Post">
      <arg name="key" type="s" direction="in"/>
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <method name="Withdraw">
      <arg name="key" type="s" direction="in"/>
    </method>
    <method name="ListMessages">
      <arg name="messages" type="aa{sv}" direction="out"/>
    </method>
    <method name="Flush">
    </method>
    <method name="Refresh">
    </method>
    <method name="Watch">
    </method>
    <method name="Unwatch">
    </method>
    <method name="GetStatistics">
      <arg name="statistics" type="a{st}" direction="out"/>
    </method>
    <signal name="MessageEnded">
      <arg name="key" type="s"/>
      <arg name="reason" type="s"/>
    </signal>
    <signal name="FrameChanged">
      <arg name="frame" type="ay"/>
      <arg name="brightness" type="d"/>
    </signal>
    <property name="Text" type="s" access="readwrite"/>
    <property name="BlinkPeriod" type="u" access="readwrite"/>
    <property name="Powered" type="b" access="readwrite"/>
    <property name="LampTest" type="b" access="readwrite"/>
    <property name="Blink" type="b" access="readwrite"/>
    <property name="BlinkCharacters" type="au" access="readwrite"/>
    <property name="Brightness" type="d" access="readwrite"/>
    <property name="Align" type="s" access="readwrite"/>
    <property name="Scroll" type="s" access="readwrite"/>
    <property name="ScrollStep" type="s" access="readwrite"/>
    <property name="ScrollSpeed" type="d" access="readwrite"/>
    <property name="ScrollRestart" type="s" access="readwrite"/>
    <property name="Transition" type="s" access="readwrite"/>
    <property name="Name" type="s" access="read"/>
    <property name="Parts" type="as" access="read"/>
    <property name="Characters" type="u" access="read"/>
    <property name="Rows" type="u" access="read"/>
    <property name="BrightnessLevels" type="ad" access="read"/>
    <property name="MaxBrightness" type="d" access="read"/>
    <property name="Emulated" type="b" access="read"/>
    <property name="EffectiveBrightness" type="d" access="read"/>
    <property name="BrightnessLimit" type="d" access="read"/>
    <property name="BrightnessLimitCause" type="s" access="read"/>
    <property name="State" type="s" access="read"/>
    <property name="Error" type="s" access="read"/>
  </interface>
</node>
