//! Subscribing, with and without regions.

use super::{Interest, Rate};
use crate::ambassador::Ambassador;
use crate::commit::Changes;
use crate::error::{Result, quote};
use crate::regions::Regions;
use crate::{AttributeHandle, AttributeRegions, InteractionClassHandle, ObjectClassHandle, RegionHandle, Switch};

impl Interest {
    /// `regions` is `None` for the default region.
    fn add(&mut self, regions: Option<&[RegionHandle]>, active: bool, own: &mut Regions, changes: &mut Changes) {
        if regions.is_none() {
            self.plain = Some(active);
        }
        for &region in regions.unwrap_or_default() {
            if self.regions.insert(region, active).is_none() {
                own.count_subscription(region, 1);
                changes.declared().regions.insert(region);
            }
        }
    }

    fn remove(&mut self, regions: Option<&[RegionHandle]>, own: &mut Regions, changes: &mut Changes) {
        if regions.is_none() {
            self.plain = None;
        }
        for &region in regions.unwrap_or_default() {
            if self.regions.remove(&region).is_some() {
                own.count_subscription(region, -1);
                changes.declared().regions.insert(region);
            }
        }
    }
}

/// Attributes, each with its regions or the default region.
type Wanted = Vec<(AttributeHandle, Option<Vec<RegionHandle>>)>;

/// The rate at which every update is delivered.
const DEFAULT_RATE: &str = "HLAdefault";

impl Ambassador<'_> {
    pub fn check_may_subscribe(&self, class: &str) -> Result {
        ensure!(self.me.seat.allow.subscribe.contains(class), NotPermitted, "allow.subscribe does not list {class}");
        Ok(())
    }

    pub fn update_rate(&self, name: &str) -> Result<f64> {
        let unlimited = name.is_empty() || name.starts_with(DEFAULT_RATE);
        let rate = self.view.model.update_rate(name).or(unlimited.then_some(0.0));
        rate.ok_or_else(|| error!(InvalidUpdateRateDesignator, "the FOM has no update rate {}", quote(name)))
    }

    fn add_attributes(
        &mut self,
        class: ObjectClassHandle,
        wanted: Wanted,
        active: bool,
        rate: Option<String>,
    ) -> Result {
        self.check_may_subscribe(self.view.object_class_name(class))?;
        let per_second = rate.as_deref().map_or(Ok(0.0), |name| self.update_rate(name))?;
        let rate = rate.filter(|_| per_second > 0.0).map(|name| Rate { name: name.into(), per_second });
        let me = &mut *self.me;
        me.declarations.recheck |= rate.is_some();
        me.declarations.rated |= rate.is_some();
        for (attribute, regions) in wanted {
            let interest = me.declarations.subscribed_classes.entry(class).or_default().entry(attribute).or_default();
            interest.add(regions.as_deref(), active, &mut me.regions, &mut me.changes);
            interest.rate.clone_from(&rate);
            me.changes.declared().subscribed_classes.insert(class);
        }
        Ok(())
    }

    fn remove_attributes(&mut self, class: ObjectClassHandle, wanted: Wanted) {
        let me = &mut *self.me;
        let Some(interests) = me.declarations.subscribed_classes.get_mut(&class) else { return };
        for (attribute, regions) in wanted {
            if let Some(interest) = interests.get_mut(&attribute) {
                interest.remove(regions.as_deref(), &mut me.regions, &mut me.changes);
            }
        }
        interests.retain(|_, interest| !interest.is_empty());
        if interests.is_empty() {
            me.declarations.subscribed_classes.remove(&class);
        }
        me.declarations.recheck = true;
        me.changes.declared().subscribed_classes.insert(class);
    }

    fn plain(&self, class: ObjectClassHandle, attributes: Vec<AttributeHandle>) -> Result<Wanted> {
        Ok(self.view.attribute_set(class, attributes)?.into_iter().map(|attribute| (attribute, None)).collect())
    }

    fn regional(&self, class: ObjectClassHandle, pairs: Vec<AttributeRegions>, using: bool) -> Result<Wanted> {
        Ok(self
            .associations(class, pairs, using)?
            .into_iter()
            .map(|(attribute, regions)| (attribute, Some(regions)))
            .collect())
    }

    pub fn subscribe_attributes(
        &mut self,
        class: ObjectClassHandle,
        attributes: Vec<AttributeHandle>,
        active: bool,
        rate: Option<String>,
    ) -> Result {
        self.add_attributes(class, self.plain(class, attributes)?, active, rate)
    }

    pub fn subscribe_attributes_with_regions(
        &mut self,
        class: ObjectClassHandle,
        pairs: Vec<AttributeRegions>,
        active: bool,
        rate: Option<String>,
    ) -> Result {
        self.add_attributes(class, self.regional(class, pairs, true)?, active, rate)
    }

    pub fn unsubscribe_attributes(
        &mut self,
        class: ObjectClassHandle,
        attributes: Option<Vec<AttributeHandle>>,
    ) -> Result {
        let attributes = attributes.unwrap_or(self.view.object_class(class)?.attributes.clone());
        self.remove_attributes(class, self.plain(class, attributes)?);
        Ok(())
    }

    pub fn unsubscribe_attributes_with_regions(
        &mut self,
        class: ObjectClassHandle,
        pairs: Vec<AttributeRegions>,
    ) -> Result {
        self.remove_attributes(class, self.regional(class, pairs, false)?);
        Ok(())
    }

    /// The MOM's report of service invocations, which a federate may not both cause and receive.
    pub fn service_report_class(&self) -> Option<InteractionClassHandle> {
        self.view.model.interaction_class_handle("HLAmanager.HLAfederate.HLAreport.HLAreportServiceInvocation")
    }

    pub fn subscribe_interaction(
        &mut self,
        handle: InteractionClassHandle,
        regions: Option<Vec<RegionHandle>>,
        active: bool,
    ) -> Result {
        let class = self.view.interaction_class(handle)?;
        let regions =
            regions.map(|regions| self.region_set(regions, Some((&class.name, &class.dimensions)))).transpose()?;
        self.check_region_uses(regions.as_ref().map_or(0, Vec::len))?;
        self.check_may_subscribe(&class.name)?;
        ensure!(
            !self.me.switch(Switch::ServiceReporting) || Some(handle) != self.service_report_class(),
            FederateServiceInvocationsAreBeingReportedViaMom,
            "this federate's own service reporting is on"
        );
        if regions.as_ref().is_none_or(|regions| !regions.is_empty()) {
            let me = &mut *self.me;
            let interest = me.declarations.subscribed_interactions.entry(handle).or_default();
            interest.add(regions.as_deref(), active, &mut me.regions, &mut me.changes);
            me.changes.declared().interactions.insert(handle);
        }
        Ok(())
    }

    pub fn unsubscribe_interaction(
        &mut self,
        class: InteractionClassHandle,
        regions: Option<Vec<RegionHandle>>,
    ) -> Result {
        self.view.interaction_class(class)?;
        let regions = regions.map(|regions| self.region_set(regions, None)).transpose()?;
        let me = &mut *self.me;
        if let Some(interest) = me.declarations.subscribed_interactions.get_mut(&class) {
            interest.remove(regions.as_deref(), &mut me.regions, &mut me.changes);
            if interest.is_empty() {
                me.declarations.subscribed_interactions.remove(&class);
            }
            me.declarations.recheck = true;
            me.changes.declared().interactions.insert(class);
        }
        Ok(())
    }

    pub fn subscribe_directed(
        &mut self,
        class: ObjectClassHandle,
        interactions: Vec<InteractionClassHandle>,
        universally: bool,
    ) -> Result {
        self.check_directed(class, &interactions)?;
        interactions.iter().try_for_each(|&class| self.check_may_subscribe(self.view.interaction_class_name(class)))?;
        for interaction in interactions {
            self.me.declarations.subscribed_directed.insert((interaction, class), universally);
            self.me.changes.declared().interactions.insert(interaction);
        }
        Ok(())
    }

    pub fn unsubscribe_directed(
        &mut self,
        class: ObjectClassHandle,
        interactions: Option<Vec<InteractionClassHandle>>,
    ) -> Result {
        self.check_directed(class, interactions.as_deref().unwrap_or_default())?;
        let named = |interaction| interactions.as_ref().is_none_or(|named| named.contains(&interaction));
        let me = &mut *self.me;
        let ended = me
            .declarations
            .subscribed_directed
            .extract_if(.., |&(interaction, at), _| at == class && named(interaction));
        me.changes.declared().interactions.extend(ended.map(|((interaction, _), _)| interaction));
        me.declarations.recheck = true;
        Ok(())
    }
}
