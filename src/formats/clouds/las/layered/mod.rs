//! The first 30 bytes of a point of formats 6 to 10, which LAZ compresses in nine layers. They are
//! decoded here, with the `laz` crate's arithmetic coding, because its own decoder calls itself for as
//! long as the layer of times tells it to, and no guard can catch a stack's overflow.

mod channel;
mod coding;
mod times;

use channel::{Channel, Layers, Point};
use coding::Layer;
use laz::DecompressionSelection;
use laz::record::LayeredFieldDecompressor;
use std::io::{self, Read};

pub const LAYERS: usize = 9;
const CHANNELS: usize = 4;

pub struct PointDecoder {
    /// Whether the other items learn a point's channel only when it changes, as in version 3.
    tells_only_changes: bool,
    selection: DecompressionSelection,
    sizes: [u32; LAYERS],
    layers: Option<Layers>,
    /// The scanner's channels, each of which predicts its points from its own last ones.
    channels: [Option<Box<Channel>>; CHANNELS],
    current: usize,
}

impl PointDecoder {
    /// Returns the decoder for a version of the item, if it is known.
    pub fn of_version(version: u16) -> Option<Self> {
        matches!(version, 3 | 4).then(|| Self {
            tells_only_changes: version == 3,
            selection: DecompressionSelection::all(),
            sizes: [0; LAYERS],
            layers: None,
            channels: Default::default(),
            current: 0,
        })
    }
}

impl<R: Read> LayeredFieldDecompressor<R> for PointDecoder {
    fn size_of_field(&self) -> usize {
        Point::BYTES
    }

    /// The layers that become no field are passed over whatever this says.
    fn set_selection(&mut self, selection: DecompressionSelection) {
        self.selection = selection;
    }

    fn init_first_point(
        &mut self,
        source: &mut R,
        record: &mut [u8],
        context: &mut usize,
    ) -> io::Result<()> {
        source.read_exact(record)?;
        let point = Point::of(record);
        self.current = point.channel();
        self.channels[self.current] = Some(Channel::after(point));
        *context = self.current;
        Ok(())
    }

    fn read_layers_sizes(&mut self, source: &mut R) -> io::Result<()> {
        for size in &mut self.sizes {
            let mut bytes = [0; size_of::<u32>()];
            source.read_exact(&mut bytes)?;
            *size = u32::from_le_bytes(bytes);
        }
        Ok(())
    }

    fn read_layers(&mut self, source: &mut R) -> io::Result<()> {
        let [returns_and_xy, z, class, flags, intensity, _angle, _user_data, _source, time] =
            self.sizes.map(|size| read_layer(source, size));
        let is_wanted = |attribute: u32| self.selection.0 & attribute != 0;
        self.layers = Some(Layers {
            // A chunk of one point has no use for this layer, and may leave it empty.
            returns_and_xy: returns_and_xy?.unwrap_or_else(|| Layer::new(io::Cursor::default())),
            z: z?,
            class: class?.filter(|_| is_wanted(DecompressionSelection::CLASSIFICATION)),
            flags: flags?,
            intensity: intensity?.filter(|_| is_wanted(DecompressionSelection::INTENSITY)),
            time: time?.filter(|_| is_wanted(DecompressionSelection::GPS_TIME)),
        });
        Ok(())
    }

    fn decompress_field_with(&mut self, record: &mut [u8], context: &mut usize) -> io::Result<()> {
        let (Some(layers), Some(channel)) = (&mut self.layers, &mut self.channels[self.current])
        else {
            return Err(io::ErrorKind::InvalidData.into());
        };
        let (changes, channels_on) = channel.read_changes(&mut layers.returns_and_xy)?;
        let last = channel.point;
        self.current = (self.current + channels_on) % CHANNELS;
        if channels_on > 0 || !self.tells_only_changes {
            *context = self.current;
        }
        let channel = self.channels[self.current].get_or_insert_with(|| Channel::after(last));
        channel.read_point(changes, layers)?;
        channel.point.write(record);
        Ok(())
    }
}

/// Reads a layer. It is `None` if it is empty, which means that its attribute never changes.
fn read_layer(source: &mut impl Read, size: u32) -> io::Result<Option<Layer>> {
    if size == 0 {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    source.take(size.into()).read_to_end(&mut bytes)?;
    let mut layer = Layer::new(io::Cursor::new(bytes));
    layer.read_init_bytes()?;
    Ok(Some(layer))
}

#[cfg(test)]
mod tests;
